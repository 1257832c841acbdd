#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kMostMqQueues = 16;

class MultiQueue : public QueueReplacer<kMostMqQueues> {
 public:
  static Description describe() {
    return {.name = "mq",
            .summary = "LRU queues by log2 of frequency; idle pages sink a queue at a time",
            .source = "Zhou, Philbin and Li, USENIX ATC 2001",
            .variant = "The lifetime is fixed, not tuned from the trace",
            .history = "`history` x frames ghosts, each with its frequency",
            .parameters = {
                integer("queues", 8, 1, kMostMqQueues, "number of LRU queues"),
                real("lifetime", 4, 0, 1e6, "idle references before a page sinks, per frame"),
                real("history", 4, 0, 100, "ghosts in Qout, per frame")}};
  }

  explicit MultiQueue(const Setup& setup)
      : QueueReplacer(setup),
        queue_count_(setup.arguments.integer("queues")),
        lifetime_(setup.share("lifetime")),
        ghost_limit_(setup.share("history")),
        states_(setup),
        ghosts_(setup),
        ghost_frequency_(setup) {}

  void record_load(const Access& access) {
    states_[access.frame].frequency =
        ghosts_.erase(access.page) ? ghost_frequency_.get(access.page) : 0;
    ghosts_.trim(ghost_limit_);
    count_and_place(access);
  }

  void record_hit(const Access& access) {
    queues_.erase(access.frame);
    count_and_place(access);
  }

  FrameId evict(const Access& /*incoming*/) {
    FrameId victim = kNoFrame;
    for (std::size_t queue = 0; victim == kNoFrame; ++queue)
      victim = queues_.oldest_unpinned(queue);
    ghosts_.push(frames().page(victim));
    ghost_frequency_[frames().page(victim)] = states_[victim].frequency;
    return queues_.take(victim);
  }

  [[nodiscard]] std::uint64_t history_size() const { return ghosts_.size(); }
  void prefetch_frame(FrameId frame) const {
    queues_.prefetch(frame);
    states_.prefetch(frame);
  }
  void prefetch_page(PageId page) const {
    ghosts_.prefetch(page);
    ghost_frequency_.prefetch(page);
  }

 private:
  struct State {
    std::uint64_t expiry;
    std::uint16_t frequency;
  };

  void count_and_place(const Access& access) {
    State& state = states_[access.frame];
    if (state.frequency < UINT16_MAX) ++state.frequency;
    state.expiry = access.time + lifetime_ - 1;  // this reference is the first of its lifetime
    const auto queue = std::min<std::size_t>(std::bit_width(state.frequency), queue_count_) - 1;
    queues_.push(access.frame, queue);
    if (queue != 0) expect(queue, state.expiry);
    if (access.time >= first_due_) adjust(access.time);
  }

  // The paper's Adjust, which looks only at the queues whose oldest page may have expired.
  void adjust(std::uint64_t time) {
    first_due_ = kNever;
    for (std::size_t queue = 1; queue < queue_count_; ++queue) {
      if (time >= due_[queue]) {
        FrameId oldest = queues_.oldest(queue);
        if (oldest != kNoFrame && states_[oldest].expiry < time) {
          queues_.move(oldest, queue - 1);
          states_[oldest].expiry = time + lifetime_;
          if (queue != 1) expect(queue - 1, time + lifetime_);
          oldest = queues_.oldest(queue);
        }
        due_[queue] = oldest == kNoFrame ? kNever : states_[oldest].expiry;
      }
      first_due_ = std::min(first_due_, due_[queue]);
    }
  }

  void expect(std::size_t queue, std::uint64_t expiry) {
    due_[queue] = std::min(due_[queue], expiry);
    first_due_ = std::min(first_due_, expiry);
  }

  std::size_t queue_count_;
  std::uint64_t lifetime_;
  std::uint64_t ghost_limit_;
  FrameArray<State> states_;
  GhostList ghosts_;
  PageArray<std::uint16_t> ghost_frequency_;
  // No page of a queue expires before its due_, and no page at all before first_due_.
  std::array<std::uint64_t, kMostMqQueues> due_{};
  std::uint64_t first_due_ = 0;
};

POOLBENCH_POLICY(MultiQueue);

}  // namespace
}  // namespace poolbench
