// Two queues in place of the list: the pages ahead of the hand, and the survivors behind it.
#include "replay/kernels/counted_pages.hpp"

namespace poolbench {
namespace {

class SieveLoop : public CountedPages<SieveLoop> {
 public:
  explicit SieveLoop(const KernelPlan& plan)
      : CountedPages(plan, 0, 1), ahead_(frames_), behind_(frames_) {}

  void fill(PageId page) { ahead_.push(page); }
  void spare(unsigned state) { ahead_.victims -= state == 1 && ahead_.victims != 0; }
  // The newest page is never watched, so only replace_one() has to turn the hand back.
  std::size_t watch() {
    if (runs_low(ahead_)) watch_more(ahead_, 1, kWatched, 1);
    return ahead_.victims;
  }

  void replace(std::span<const PageId> pages) {
    if (pages.size() > ahead_.victims) return replace_one(pages.front());
    ahead_.make_room();
    PageCount* const states = states_.data();
    PageId* hand = ahead_.oldest;
    PageId* kept = behind_.end;
#pragma GCC unroll 4
    for (std::size_t left = pages.size(); left != 0; ++hand) {
      const std::size_t survives = lower(states[index(*kept = *hand)]);
      kept += survives;
      left += survives - 1;
    }
    ahead_.oldest = hand;
    ahead_.end = std::ranges::copy(pages, ahead_.end).out;
    ahead_.victims -= pages.size();
    behind_.end = kept;
  }

 private:
  void replace_one(PageId incoming) {
    for (bool survives = true; survives;) {
      const PageId page = *ahead_.oldest++;
      survives = lower(states_[index(page)]) != 0;
      if (survives) *behind_.end++ = page;
      if (ahead_.size() != 0) continue;
      ahead_.clear();
      std::swap(ahead_, behind_);
    }
    ahead_.push(incoming);
  }

  PageQueue ahead_;
  PageQueue behind_;
};

[[maybe_unused]] const bool kSieveKernelAdded = add_kernel<SieveLoop>("sieve");

}  // namespace
}  // namespace poolbench
