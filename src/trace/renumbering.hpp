#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

/// Gives 64-bit keys dense page ids, in order of first use. While the keys are close together the
/// map is an array; otherwise it is an open-addressing hash table, whose slots are prefetched.
class Renumbering {
 public:
  /// Throws InputError when the ids run out.
  void translate(std::span<const std::uint64_t> keys, PageId* pages);
  [[nodiscard]] bool knows(std::uint64_t key) const;

  /// Returns the key of each page, and leaves this object empty.
  FlatArray<std::uint64_t> take_keys() { return std::exchange(*this, {}).keys_; }

 private:
  struct [[gnu::packed]] Slot {
    std::uint64_t key = 0;
    PageId page = kNoPage;
  };

  void prepare_for(std::span<const std::uint64_t> keys);
  [[nodiscard]] std::size_t home_of(std::uint64_t key) const;
  [[nodiscard]] std::size_t slot_of(std::uint64_t key) const;
  PageId add(std::uint64_t key);

  FlatArray<std::uint64_t> keys_;
  std::uint64_t largest_key_ = 0;  // an upper bound on the keys so far
  // The map is either the array or the hash table, and the other is empty.
  FlatArray<std::uint32_t> direct_;  // an id plus 1, since zeros are the quickest to fill in
  FlatArray<Slot> slots_;
};

}  // namespace poolbench
