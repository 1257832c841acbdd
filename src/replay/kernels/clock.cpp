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

  // Where misses come in runs, as in block traces, a branch on each is predicted, and putting
  // evictions off only adds work. A stretch is taken to be like the one before it.
  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    constexpr std::size_t kStretch = 8192;
    for (std::size_t at = 0; at < batch.size(); at += kStretch) {
      const Batch stretch = batch.slice(at, std::min(kStretch, batch.size() - at));
      if (has_runs_) {
        evict_at_once(stretch.pages, missed + at);
      } else {
        CountedPages::replay<kIsPortable>(stretch, missed + at);
      }
      has_runs_ = free_frames_ == 0 && come_in_runs({missed + at, stretch.size()});
    }
  }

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
  static bool come_in_runs(std::span<const SizeBits> missed) {
    constexpr std::size_t kSample = 256;
    constexpr std::size_t kShortestRun = 10;  // on average
    missed = missed.last(std::min(missed.size(), kSample));
    std::size_t turns = 0;
    for (std::size_t at = 1; at < missed.size(); ++at) turns += missed[at] != missed[at - 1];
    return turns * kShortestRun < missed.size();
  }

  // Inlined, it would share too few registers with the other loops.
  [[gnu::noinline]] void evict_at_once(std::span<const PageId> pages, SizeBits* missed) {
    stop_watching(queue_);
    PageCount* const states = states_.data();
    const std::size_t frames = frames_;
    const PageId* const limit = queue_.limit() - frames;
    PageId* hand = queue_.oldest;
    const auto slide = [&] {
      queue_.oldest = hand;
      queue_.end = hand + frames;
      queue_.make_room();
      return queue_.oldest;
    };
    for (const PageId page : pages) {
      const auto state = static_cast<unsigned>(states[index(page)]);
      states[index(page)] = after_use_[state];
      *missed++ = static_cast<SizeBits>(state == 0);
      for (bool goes_on = state == 0; goes_on; ++hand) {
        if (hand >= limit) [[unlikely]] {
          hand = slide();
        }
        goes_on = lower(states[index(*hand)]) != 0;
        hand[frames] = goes_on ? *hand : page;
      }
    }
    slide();
  }

  PageQueue queue_;
  bool has_runs_ = false;
};

[[maybe_unused]] const bool kClockKernelAdded = add_kernel<ClockLoop>("clock");

}  // namespace
}  // namespace poolbench
