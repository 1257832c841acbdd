#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

class Sieve : public Replacer {
 public:
  static Description describe() {
    return {.name = "sieve",
            .summary = "A FIFO whose hand spares visited pages and leaves them in place",
            .source = "Zhang, Yang, Yue, Vigfusson and Rashmi, NSDI 2024",
            .variant = "The hand passes pinned pages untouched"};
  }

  explicit Sieve(const Setup& setup) : Replacer(setup), queue_(setup), visited_(setup, 1) {}

  void record_load(const Access& access) {
    visited_.set(access.frame, 0);
    queue_.push(access.frame);
  }

  void record_hit(const Access& access) { visited_.set(access.frame, 1); }
  HitCounts* hit_counts() { return &visited_; }

  FrameId evict(const Access& /*incoming*/) {
    for (;;) {
      const FrameId frame = hand_ != kNoFrame ? hand_ : queue_.oldest();
      hand_ = queue_.newer(frame);
      if (!frames().pinned(frame) && !visited_.lower(frame)) return queue_.take(frame);
    }
  }

  void remove(FrameId frame) {
    if (hand_ == frame) hand_ = queue_.newer(frame);
    queue_.erase(frame);
  }

 private:
  FrameQueues<> queue_;
  HitCounts visited_;
  FrameId hand_ = kNoFrame;  // kNoFrame starts the sweep at the oldest frame
};

POOLBENCH_POLICY(Sieve);

}  // namespace
}  // namespace poolbench
