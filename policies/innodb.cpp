#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

// One LRU list, held as its two parts. The newest old page is at the midpoint.
class InnoDb : public QueueReplacer<2> {
 public:
  static Description describe() {
    return {
        .name = "innodb",
        .summary = "LRU with midpoint insertion: a page turns young only if reused after a while",
        .source = "MySQL's InnoDB buffer pool",
        .variant =
            "Time counts references, not milliseconds. The midpoint is kept exact. "
            "No read-ahead and no free list. On two workloads at 2,028 to 16,224 frames, its "
            "misses "
            "differ from MariaDB 10.11's reads by -30% to +7%. It comes closer with old-time at "
            "one "
            "second of references (12000 and 20000 there), -13% to +7%, and closest with 384 fewer "
            "frames too, -12% to +7%; that number is fitted, and stands for the free list",
        .parameters = {real("old", 0.37, 0.05, 0.95, "share of the list that is old"),
                       integer("old-time", 100, 0, kLargestCount,
                               "references after its first before a hit makes an old page young",
                               Unit::kCount),
                       integer("old-from", 512, 1, kMaxFrames,
                               "a pool of fewer frames has no old part", Unit::kCount)}};
  }

  explicit InnoDb(const Setup& setup)
      : QueueReplacer(setup),
        old_per_million_(setup.frames.size() < setup.arguments.integer("old-from")
                             ? 0
                             : setup.arguments.share("old", kMillion)),
        old_time_(setup.arguments.integer("old-time")),
        states_(setup) {}

  void record_load(const Access& access) {
    states_[access.frame] = {access.time, evictions_};
    queues_.push(access.frame, old_per_million_ == 0 ? kYoung : kOld);
    move_midpoint();
  }

  void record_hit(const Access& access) {
    State& state = states_[access.frame];
    const bool moves = queues_.queue_of(access.frame) == kOld
                           ? access.time - state.first_reference >= old_time_
                           : evictions_ - state.evictions_when_placed >= queues_.size(kYoung) / 4;
    if (!moves) return;
    state.evictions_when_placed = evictions_;
    queues_.move(access.frame, kYoung);
    move_midpoint();
  }

  FrameId evict(const Access& /*incoming*/) {
    ++evictions_;
    return queues_.take(queues_.oldest_unpinned(kOld, kYoung));
  }

  void remove(FrameId frame) {
    queues_.erase(frame);
    move_midpoint();
  }

 private:
  enum Queue { kOld, kYoung };
  static constexpr std::uint64_t kMillion = 1'000'000;
  struct State {
    std::uint64_t first_reference;
    std::uint64_t evictions_when_placed;
  };

  void move_midpoint() {
    const std::size_t old =
        (queues_.size(kOld) + queues_.size(kYoung)) * old_per_million_ / kMillion;
    while (queues_.size(kOld) < old) queues_.move(queues_.oldest(kYoung), kOld);
    while (queues_.size(kOld) > old)
      queues_.push_oldest(queues_.take(queues_.newest(kOld)), kYoung);
  }

  std::uint64_t old_per_million_;
  std::uint64_t old_time_;
  FrameArray<State> states_;
  std::uint64_t evictions_ = 0;
};

POOLBENCH_POLICY(InnoDb);

}  // namespace
}  // namespace poolbench
