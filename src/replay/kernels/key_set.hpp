// Keys as bits, for a policy that evicts the lowest. A page is resident while its key is in the
// set.
#pragma once

#include <bit>

#include "replay/kernels/kernel.hpp"

namespace poolbench {

/// Two bitmaps above the keys' say which words may have a bit. Only take_lowest() clears those.
class KeySet {
 public:
  /// For keys below `limit`.
  explicit KeySet(std::size_t limit)
      : keys_(limit / 64 + 1), words_(keys_.size() / 64 + 1), groups_(words_.size() / 64 + 1) {}

  [[nodiscard]] bool has(std::uint32_t key) const { return (keys_[key / 64] & bit(key)) != 0; }
  void prefetch(std::uint32_t key) const { prefetch_element(keys_, key / 64); }
  void erase(std::uint32_t key) { keys_[key / 64] &= ~bit(key); }
  void insert(std::uint32_t key) {
    keys_[key >> 6U] |= bit(key);
    words_[key >> 12U] |= bit(key >> 6U);
    groups_[key >> 18U] |= bit(key >> 12U);
    first_ = std::min<std::size_t>(first_, key >> 18U);
  }

  /// There must be one.
  void take_lowest() {
    for (bool has_taken = false; !has_taken;) {
      while (groups_[first_] == 0) ++first_;
      const std::size_t group = first_ * 64 + std::countr_zero(groups_[first_]);
      const std::size_t word = group * 64 + std::countr_zero(words_[group]);
      has_taken = keys_[word] != 0;
      keys_[word] &= keys_[word] - 1;
      words_[group] &= words_[group] - static_cast<std::uint64_t>(keys_[word] == 0);
      groups_[first_] &= groups_[first_] - static_cast<std::uint64_t>(words_[group] == 0);
    }
  }

 private:
  static std::uint64_t bit(std::uint32_t at) { return std::uint64_t{1} << (at % 64); }

  FlatArray<std::uint64_t> keys_;
  FlatArray<std::uint64_t> words_;
  FlatArray<std::uint64_t> groups_;
  std::size_t first_ = 0;  // no word of groups_ before it has a bit
};

}  // namespace poolbench
