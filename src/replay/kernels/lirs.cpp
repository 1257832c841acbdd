// LIR pages are one log, and resident HIR pages another. An HIR page is on the stack if the oldest
// LIR page took its place before that page's last use.
#include <array>

#include "replay/kernels/use_log.hpp"

namespace poolbench {
namespace {

class LirsLoop : public KernelLoop {
 public:
  // It forgets no page.
  static bool accepts(const KernelPlan& plan) {
    return plan.sizes.front() > 1 &&
           plan.arguments.share("history", plan.sizes.front()) >= plan.pages;
  }

  explicit LirsLoop(const KernelPlan& plan)
      : free_frames_(plan.sizes.front()),
        vacancies_(std::max<std::int64_t>(
            free_frames_ - std::max<std::int64_t>(plan.arguments.share("hir", free_frames_), 2),
            1)),
        hir_(plan),
        lir_(shortened(plan)),
        page_at_(lir_.span() + 1 + kKernelLookahead) {}

  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    make_room(batch.size());
    Place* const lir_places = lir_.places();
    Place* const hir_places = hir_.places();
    std::uint64_t* const lir_live = lir_.live();
    PageId* const page_at = page_at_.data();
    const PageId* const pages = batch.pages.data();
    auto [lir_tail, lir_head] = lir_ends_;
    auto [hir_tail, hir_head] = hir_ends_;
    for (std::size_t at = 0, end = batch.size(); at < end; ++at) {
      prefetch_element(lir_places, index(pages[at + kKernelLookahead]));
      prefetch_element(hir_places, index(pages[at + kKernelLookahead]));
      const PageId page = pages[at];
      missed[at] = SizeBits{};
      if (std::exchange(previous_, page) == page) continue;
      Place& place = lir_places[index(page)];
      if (place > 0) {
        UseLog::kill(lir_live, place);
      } else {
        Place& queued = hir_places[index(page)];
        if (queued >= hir_tail) {
          UseLog::kill(hir_.live(), std::exchange(queued, 0));
        } else {
          missed[at] = SizeBits{1};
          if (free_frames_-- <= 0) hir_tail = hir_.oldest(hir_tail) + 1;
        }
        if (vacancies_ != 0) {
          --vacancies_;
        } else if (lir_tail < -place && (lir_tail = lir_.oldest(lir_tail)) < -place) {
          prefetch_element(hir_places, index(page_at[lir_tail + 16]));
          const PageId demoted = page_at[lir_tail++];
          lir_places[index(demoted)] = 0;
          hir_places[index(demoted)] = hir_head++;
        } else {
          place = -lir_head;
          queued = hir_head++;
          continue;
        }
      }
      page_at[lir_head] = page;
      place = lir_head++;
    }
    lir_ends_ = {lir_tail, lir_head};
    hir_ends_ = {hir_tail, hir_head};
  }

  [[nodiscard]] SizeBits holders(PageId page) const {
    return static_cast<SizeBits>(lir_.place_of(page) > 0 || hir_.place_of(page) >= hir_ends_[0]);
  }

 private:
  // Since each place of this log has a page id too.
  static KernelPlan shortened(KernelPlan plan) {
    plan.compaction_period = plan.compaction_period / 4 + 1;
    return plan;
  }

  void make_room(std::size_t references) {
    hir_.make_room(references, hir_ends_);
    lir_.make_room(references, lir_ends_, [this](const auto& moved) {
      std::uint32_t page = 0;
      for (Place& place : lir_.all_places()) {
        page_at_[std::max(place, 0)] = PageId{page++};
        if (place < 0) place = -moved(-place);
      }
    });
  }

  std::int64_t free_frames_;  // it goes on falling once the pool is full
  std::int64_t vacancies_;    // among the LIR frames
  UseLog hir_;
  UseLog lir_;  // an HIR page's place here is minus the head at its last use
  FlatArray<PageId> page_at_;
  // Each log's tail and head.
  std::array<Place, 2> hir_ends_{UseLog::kFirst, UseLog::kFirst};
  std::array<Place, 2> lir_ends_{UseLog::kFirst, UseLog::kFirst};
  PageId previous_ = kNoPage;
};

[[maybe_unused]] const bool kLirsKernelAdded = add_kernel<LirsLoop>("lirs");

}  // namespace
}  // namespace poolbench
