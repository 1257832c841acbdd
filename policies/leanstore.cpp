#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

// Pinning a page is a hit, which reheats it, so no cooling page is ever pinned.
class LeanStore : public Replacer {
 public:
  static Description describe() {
    return {.name = "leanstore",
            .summary = "Random pages cool in a FIFO, and a hit there reheats them",
            .source = "Leis, Haubenschild, Kemper and Neumann, ICDE 2018",
            .variant =
                "The FIFO has at least 1 frame, counting free ones. It is topped up whenever a "
                "page is released, and before each eviction. Pages have no parents or children",
            .parameters = {real("cooling", 0.1, 0, 0.9, "share of the frames that are cooling")}};
  }

  explicit LeanStore(const Setup& setup)
      : Replacer(setup),
        most_hot_(setup.frames.size() - std::max<std::uint64_t>(setup.share("cooling"), 1)),
        cooling_(setup),
        states_(setup),
        random_(setup.seed) {}

  void record_load(const Access& /*access*/) { ++resident_; }

  void set_evictable(FrameId frame, bool evictable) {
    if (!evictable) return withdraw(frame);
    states_[frame] = State::kHot;
    ++unpinned_;
    top_up();
  }

  FrameId evict(const Access& /*incoming*/) {
    top_up();
    const FrameId victim = cooling_.oldest();
    remove(victim);
    return victim;
  }

  void remove(FrameId frame) {
    withdraw(frame);
    --resident_;
  }

 private:
  enum class State : std::uint8_t { kFreeOrPinned, kHot, kCooling };

  void withdraw(FrameId frame) {
    if (states_[frame] == State::kCooling) cooling_.erase(frame);
    states_[frame] = State::kFreeOrPinned;
    --unpinned_;
  }

  void top_up() {
    while (resident_ - cooling_.size() > most_hot_ && cooling_.size() < unpinned_) {
      const FrameId frame{static_cast<std::uint32_t>(random_.below(frames().size()))};
      if (states_[frame] != State::kHot) continue;
      states_[frame] = State::kCooling;
      cooling_.push(frame);
    }
  }

  std::uint64_t most_hot_;  // the most pages that are not cooling, pinned ones included
  FrameQueues<> cooling_;
  FrameArray<State> states_;
  std::uint64_t resident_ = 0;
  std::uint64_t unpinned_ = 0;
  Random random_;
};

POOLBENCH_POLICY(LeanStore);

}  // namespace
}  // namespace poolbench
