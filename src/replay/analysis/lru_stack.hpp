#pragma once

#include <cstdint>
#include <vector>

#include "base/events.hpp"
#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

/// Each page's depth in LRU order (Mattson's stack), in O(log pages) time and O(pages) space.
///
/// A reference takes the next slot, and vacates its page's last. A page's depth is the slots from
/// its own on, less the vacated ones. Those are marked in a bitmap, and counted in a tree above it
/// whose nodes are each one vector, so that one addition updates a node.
///
/// Counts have 16 bits, which is enough only within a *block* of slots. So the levels above the
/// blocks count only the latest events, and are emptied into a total for each block in time.
class LruStack {
 public:
  /// `is_portable` changes no depth: it keeps to instructions that every processor has.
  explicit LruStack(std::uint32_t pages, bool is_portable = false);

  /// Gives the depth that each page had: 1 for the most recent, and 0 for a new one or an event
  /// that is no reference.
  void reference(const Batch& batch, std::uint32_t* depths);

  template <class Visit>
  void for_each_depth(Visit visit) {
    compact();
    for (std::uint32_t page = 0; page < slots_.size(); ++page) {
      if (slots_[page] != 0) visit(PageId{page}, next_slot_ - slots_[page]);
    }
  }

 private:
  void reference_all(std::span<const PageId> pages, std::uint32_t* depths);
  void take_slots(std::span<const PageId> pages, std::uint32_t* depths);
  void empty_upper_levels();
  void compact();

  bool is_portable_;
  std::vector<PageId> referenced_;  // of a batch that has other events too
  FlatArray<std::uint32_t> slots_;  // 0 for a page that is yet to come
  FlatArray<std::uint64_t> vacated_;
  // For each child of a node, the vacated slots in the children after it.
  std::vector<FlatArray<std::uint16_t>> levels_;
  FlatArray<std::uint32_t> after_block_;  // vacated in later blocks, before the latest events
  std::size_t latest_events_ = 0;
  std::uint32_t next_slot_ = 1;
};

}  // namespace poolbench
