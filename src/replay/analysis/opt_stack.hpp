#pragma once

#include <array>
#include <span>
#include <utility>

#include "replay/analysis/min_tree.hpp"
#include "trace/trace.hpp"

namespace poolbench {

/// Each page's depth in OPT's stack: the number, from 1, of the first of some pool sizes that holds
/// it. It needs no look at the future, and takes O(pages) space.
///
/// A hit keeps a frame busy since the page's last reference, and one frame always has the page in
/// use. OPT hits exactly if one of the others has been idle that long, provided that each hit takes
/// the one that fell idle last. A larger pool's frames fell idle at all the times that a smaller
/// one's did, so one row of times serves them all; each time has the first size that has it.
class OptStack {
 public:
  static constexpr std::size_t kMostSizes = MinTree::kEmpty;

  /// The sizes rise, and none is over the trace's pages.
  OptStack(const Trace& trace, std::span<const std::uint32_t> sizes);

  /// A depth is one more than the sizes if the page misses in them all.
  void reference(const Batch& batch, std::uint32_t* depths);

  /// A page is resident if it would be a hit, were all pages referenced in the order that OPT
  /// values them.
  template <class Visit>
  void for_each_depth(Visit visit) const {
    OptStack copy = *this;
    visit(latest_page_, 1);
    for (const PageId page : dearest_first()) {
      if (page != latest_page_) visit(page, copy.reference(page));
    }
  }

 private:
  std::uint32_t reference(PageId page);
  [[nodiscard]] std::vector<PageId> dearest_first() const;
  void compact();

  const Trace* trace_;
  std::uint8_t sizes_;
  MinTree idle_;                    // by slot of time
  FlatArray<std::uint64_t> slots_;  // of each page's latest reference; 0 for none
  std::uint64_t latest_slot_ = 1;
  PageId latest_page_ = kNoPage;
  std::uint64_t time_ = 0;
  // For each size, a slot up to which no frame of a smaller pool is idle. It spares vain searches.
  std::array<std::uint64_t, kMostSizes + 1> none_up_to_{};
};

}  // namespace poolbench
