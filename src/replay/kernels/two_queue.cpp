// A1out and then A1in are in order of loading, and Am is in order of last use. So there are two
// logs, and the first has two tails.
#include "replay/kernels/two_logs.hpp"

namespace poolbench {
namespace {

class TwoQueueLoop : public TwoLogs<TwoQueueLoop> {
 public:
  static constexpr bool kPromotesOnHit = false;

  explicit TwoQueueLoop(const KernelPlan& plan)
      : TwoLogs(plan),
        kin_(static_cast<Place>(plan.arguments.share("kin", frames_))),
        kout_(static_cast<Place>(
            std::min<std::uint64_t>(plan.arguments.share("kout", frames_), plan.pages))) {}

  Drops replace(std::span<const List> misses) {
    const Place most_a1in = std::min(kin_, frames_ - 1);
    Place a1in = first_size_;
    Place a1out = a1out_;
    Place returned = 0;
    for (const List list : misses) {
      const Place returns = list == List::kGhost1 ? 1 : 0;
      const Place takes_a1in = a1in > most_a1in ? 1 : 0;
      a1in += 1 - returns - takes_a1in;
      a1out = std::min(a1out + takes_a1in - returns, kout_);
      returned += returns;
    }
    const auto evictions = static_cast<Place>(misses.size());
    const Place from_a1in = std::exchange(first_size_, a1in) - a1in + evictions - returned;
    const Place from_am = evictions - from_a1in;
    return {std::exchange(a1out_, a1out) - a1out + from_a1in - returned, from_a1in, 0, from_am};
  }

 private:
  Place kin_;
  Place kout_;
  Place a1out_ = 0;
};

[[maybe_unused]] const bool kTwoQueueKernelAdded = add_kernel<TwoQueueLoop>("2q");

}  // namespace
}  // namespace poolbench
