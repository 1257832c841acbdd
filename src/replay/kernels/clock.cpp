// The clock as a queue: the hand takes from the front, and puts back a survivor or the new page.
#include "replay/kernels/counted_pages.hpp"

namespace poolbench {
namespace {

class ClockLoop : public CountedPages<ClockLoop> {
 public:
  static bool accepts(const KernelPlan& plan) {
    return plan.arguments.integer("max") <= kHighestCount;
  }

  explicit ClockLoop(const KernelPlan& plan)
      : CountedPages(plan, plan.arguments.integer("initial"), plan.arguments.integer("max")),
        queue_(frames_) {}

  void fill(PageId page) { queue_.push(page); }
  void spare(unsigned state) { queue_.victims -= state == 1 && queue_.victims != 0; }
  std::size_t watch() {
    if (runs_low(queue_)) watch_more(queue_, 1);
    return queue_.victims;
  }

  void replace(std::span<const PageId> pages) {
    PageCount* const states = states_.data();
    while (pages.size() > queue_.victims && unwatched(states[index(*queue_.oldest)]) != 1) {
      lower(states[index(*queue_.oldest)]);
      queue_.push(*queue_.oldest++);
    }
    queue_.make_room();
    PageId* hand = queue_.oldest;
    const std::size_t frames = frames_;
    const PageId* const end = pages.data() + pages.size();
#pragma GCC unroll 4
    for (auto left = -std::ssize(pages); left != 0; ++hand) {
      const PageId page = *hand;
      const PageId incoming = end[left];
      const bool evicts = lower(states[index(page)]) == 0;
      hand[frames] = toss_up(evicts) ? incoming : page;
      left += evicts;
    }
    queue_.oldest = hand;
    queue_.end = hand + frames;
    queue_.victims -= std::min(queue_.victims, pages.size());
  }

 private:
  PageQueue queue_;
};

[[maybe_unused]] const bool kClockKernelAdded = add_kernel<ClockLoop>("clock");

}  // namespace
}  // namespace poolbench
