#pragma once

#include <cstdint>

#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

/// Each page's depth in LRU order (Mattson's stack), in O(log pages) time and O(pages) space.
///
/// A page holds the slot of its latest reference, and its depth is the number of held slots from
/// there on. Those are counted in a bitmap with a Fenwick tree over its words.
class LruStack {
 public:
  explicit LruStack(std::uint32_t pages);

  /// 1 for the most recent page, and 0 for one that was never referenced.
  [[nodiscard]] std::uint32_t depth(PageId page) const;
  /// Returns the depth that the page had.
  std::uint32_t reference(PageId page);
  /// Pages are numbered in order of first use.
  template <class Visit>
  void for_each_depth(Visit visit) const {
    for (std::uint32_t page = 0; page < size_; ++page) visit(PageId{page}, depth(PageId{page}));
  }
  void prefetch(PageId page) const { __builtin_prefetch(&slots_[index(page)]); }

 private:
  static constexpr std::uint64_t kNoSlot = UINT64_MAX;

  [[nodiscard]] std::uint32_t held_before(std::uint64_t slot) const;
  void add_to_word(std::size_t word, std::uint32_t change);
  void compact();

  FlatArray<std::uint64_t> slots_;
  FlatArray<std::uint64_t> held_;
  FlatArray<std::uint32_t> tree_;  // covers the words before the one being filled
  std::uint64_t next_slot_ = 0;
  std::uint32_t size_ = 0;
};

}  // namespace poolbench
