#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

// The last epochs in which something happened, newest first. An empty entry is infinitely old, and
// so scores 0 without a branch.
template <std::size_t Length>
class EpochLog {
 public:
  EpochLog() { epochs_.fill(-kAll); }

  void record(double epoch) {
    if (epochs_[0] == epoch) return;
    for (std::size_t i = Length - 1; i != 0; --i) epochs_[i] = epochs_[i - 1];
    epochs_[0] = epoch;
  }

  // The best frequency that any entry suggests. The newest alone is weak evidence.
  [[nodiscard]] double score(double now) const {
    using Pair [[gnu::vector_size(2 * sizeof(double))]] = double;
    Pair best{};
    for (std::size_t i = 0; i < Length; i += 2) {
      const Pair weights{i == 0 ? 0.1 : static_cast<double>(i + 1), static_cast<double>(i + 2)};
      const Pair scores = weights / (now + 1 - Pair{epochs_[i], epochs_[i + 1]});
      best = scores > best ? scores : best;
    }
    return std::min(std::max<double>(best[0], best[1]), 1.0);
  }

 private:
  std::array<double, Length> epochs_;
};

class Watt : public Replacer {
 public:
  static Description describe() {
    return {.name = "watt",
            .summary = "Evicts the sampled page with the lowest read and write frequency",
            .source = "Vöhringer and Leis, VLDB 2023",
            .variant =
                "8 access and 4 write epochs a page; an epoch is frames / 4 loads, at least 1. "
                "Samples are drawn with replacement, and the first of equals goes",
            .parameters = {real("write-weight", 1, 0, 1e6, "weight of the write score"),
                           integer("samples", 8, 1, 1024, "pages compared for each eviction")}};
  }

  explicit Watt(const Setup& setup)
      : Replacer(setup),
        write_weight_(setup.arguments.real("write-weight")),
        samples_(setup.arguments.integer("samples")),
        loads_per_epoch_(std::max<std::uint64_t>(setup.frames.size() / 4, 1)),
        loads_left_(loads_per_epoch_),
        accesses_(setup),
        writes_(setup),
        random_(setup.seed) {}

  // The load that completes an epoch belongs to the next.
  void record_load(const Access& access) {
    if (--loads_left_ == 0) {
      ++epoch_;
      loads_left_ = loads_per_epoch_;
    }
    accesses_[access.frame] = {};
    if (has_writes_) writes_[access.frame] = {};
    record_hit(access);
  }
  void record_hit(const Access& access) {
    accesses_[access.frame].record(epoch_);
    record_unpin(access.frame, access.is_write, access.hint);
  }
  void record_unpin(FrameId frame, bool dirty, Hint /*hint*/) {
    if (!dirty) return;
    has_writes_ = true;
    writes_[frame].record(epoch_);
  }

  FrameId evict(const Access& /*incoming*/) {
    FrameId victim = kNoFrame;
    double lowest = kAll;
    for (std::uint64_t sample = 0; sample < samples_; ++sample) {
      const FrameId frame = random_.unpinned_frame(frames());
      double value = accesses_[frame].score(epoch_);
      if (has_writes_) value += write_weight_ * writes_[frame].score(epoch_);
      victim = value < lowest ? frame : victim;
      lowest = std::min(lowest, value);
    }
    prefetch_next_samples();
    return victim;
  }

  void prefetch_frame(FrameId frame) const { accesses_.prefetch(frame); }

 private:
  void prefetch_next_samples() const {
    Random dice = random_;
    for (std::uint64_t sample = 0; sample < samples_; ++sample) {
      const FrameId frame{static_cast<std::uint32_t>(dice.below(frames().size()))};
      prefetch_element(frames().data(), index(frame));
      accesses_.prefetch(frame);
      if (has_writes_) writes_.prefetch(frame);
    }
  }

  double write_weight_;
  std::uint64_t samples_;
  std::uint64_t loads_per_epoch_;
  std::uint64_t loads_left_;  // until this epoch ends
  FrameArray<EpochLog<8>> accesses_;
  FrameArray<EpochLog<4>> writes_;
  bool has_writes_ = false;
  Random random_;
  double epoch_ = 1;
};

POOLBENCH_POLICY(Watt);

}  // namespace
}  // namespace poolbench
