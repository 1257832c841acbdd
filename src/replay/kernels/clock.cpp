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
        straighten_ring();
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

  // The queue serves as a ring here, so that a survivor stays in its place. Inlined, this would
  // share too few registers with the other loops.
  [[gnu::noinline]] void evict_at_once(std::span<const PageId> pages, SizeBits* missed) {
    stop_watching(queue_);
    queue_.make_room();
    PageCount* const states = states_.data();
    const PageCount loaded = after_use_[0];
    std::fill_n(missed, pages.size(), SizeBits{1});
    for (std::size_t at = 0; at < pages.size();) {
      PageId* hand = queue_.oldest + turned_;
      // Each step moves on in the trace, in the ring, or in both.
#pragma GCC unroll 4
      for (auto steps = std::min(pages.size() - at, frames_ - turned_); steps != 0; --steps) {
        const PageId page = pages[at];
        PageCount& own = states[index(page)];
        PageCount& under_hand = states[index(*hand)];
        if (own != PageCount::kAbsent) {
          own = after_use_[static_cast<unsigned>(own)];
          missed[at++] = SizeBits{0};
        } else if (under_hand == PageCount::kZero) {
          under_hand = PageCount::kAbsent;
          own = loaded;
          *hand++ = page;
          ++at;
        } else {
          lower(under_hand);
          ++hand;
        }
      }
      turned_ = hand == queue_.end ? 0 : hand - queue_.oldest;
    }
  }

  // Moves what lies behind the hand to the back of the queue.
  void straighten_ring() {
    queue_.end = std::copy_n(queue_.oldest, turned_, queue_.end);
    queue_.oldest += std::exchange(turned_, 0);
    queue_.make_room();
  }

  PageQueue queue_;
  std::size_t turned_ = 0;  // how far the hand is from the front, while the queue is a ring
  bool has_runs_ = false;
};

[[maybe_unused]] const bool kClockKernelAdded = add_kernel<ClockLoop>("clock");

}  // namespace
}  // namespace poolbench
