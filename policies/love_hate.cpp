#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

// Only released frames are queued, in order of release.
class LoveHate : public Replacer {
 public:
  static Description describe() {
    return {.name = "love-hate",
            .summary = "Evicts hated pages newest first, then loved pages oldest first",
            .variant = "No hint means love. One love lasts until the page leaves the pool",
            .uses_hints = true};
  }

  explicit LoveHate(const Setup& setup) : Replacer(setup), released_(setup), queue_(setup) {}

  void record_load(const Access& access) { queue_[access.frame] = kHated; }
  void record_unpin(FrameId frame, bool /*dirty*/, Hint hint) {
    queue_[frame] |= hint == Hint::kLove ? kLoved : kHated;
  }
  void set_evictable(FrameId frame, bool evictable) {
    if (evictable) {
      released_.push(frame, queue_[frame]);
    } else {
      released_.erase(frame);
    }
  }
  FrameId evict(const Access& /*incoming*/) {
    return released_.take(released_.size(kHated) != 0 ? released_.newest(kHated)
                                                      : released_.oldest(kLoved));
  }
  void remove(FrameId frame) { released_.erase(frame); }
  [[nodiscard]] std::string explain_state() const {
    return "hated=" + list_text(released_.pages(kHated)) +
           " loved=" + list_text(released_.pages(kLoved));
  }
  void prefetch_frame(FrameId frame) const { released_.prefetch(frame); }

 private:
  static constexpr std::uint8_t kHated = 0;
  static constexpr std::uint8_t kLoved = 1;

  FrameQueues<2> released_;
  FrameArray<std::uint8_t> queue_;
};

POOLBENCH_POLICY(LoveHate);

}  // namespace
}  // namespace poolbench
