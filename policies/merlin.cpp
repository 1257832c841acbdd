#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

class Merlin : public QueueReplacer<3> {
 public:
  static Description describe() {
    return {
        .name = "merlin",
        .summary = "Filter, staging and core FIFOs; the hits that earn the core adapt",
        .source = "Merlin, OSDI 2026",
        .variant =
            "No counting Bloom filter, by which the filter's victim can displace staging's. "
            "Filter and staging have at least 1 frame. A pinned page leaves the core in its "
            "turn, and keeps its place elsewhere; a queue with only pinned pages yields to "
            "the next, of filter, staging and core. If a returning hot page's ghost is dropped by "
            "the eviction that makes room for it, the authors' simulator leaves the page out of "
            "its tally of counts for good. `drift` keeps that, since their figures have it",
        .history = "`ghost` x frames ghosts, each with its count",
        .parameters = {
            real("filter", 0.1, 0, 1, "share of the frames for new pages"),
            real("staging", 0.05, 0, 1, "share of the frames for pages on trial"),
            real("ghost", 1, 0, 100, "ghosts, per frame"),
            integer("drift", 1, 0, 1, "1 tallies counts as the authors do, and 0 exactly")}};
  }

  explicit Merlin(const Setup& setup)
      : QueueReplacer(setup),
        filter_share_(std::max<std::uint64_t>(setup.share("filter"), 1)),
        core_share_(core_frames(setup, filter_share_)),
        ghost_limit_(setup.share("ghost")),
        drifts_(setup.arguments.integer("drift") != 0),
        states_(setup),
        ghosts_(setup),
        ghost_counts_(setup) {}

  void record_hit(const Access& access) { raise(states_[access.frame].count); }

  FrameId evict(const Access& incoming) {
    arrival_ = judge(incoming.page);
    FrameId victim = kNoFrame;
    while (victim == kNoFrame) {
      adapt_guard();
      if (queues_.size(kFilter) < filter_share_ || queues_.oldest_unpinned(kFilter) == kNoFrame) {
        victim = evict_staging();
      }
      if (victim == kNoFrame) victim = evict_filter();
    }
    while (ghosts_.size() > ghost_limit_) drop_ghost(ghosts_.oldest());
    return queues_.take(victim);
  }

  void record_load(const Access& access) {
    const Arrival arrival = arrival_.page == access.page ? arrival_ : judge(access.page);
    arrival_ = {};
    const bool is_filling = queues_.size(kFilter) + queues_.size(kStaging) == 0;
    State& state = states_[access.frame] = {};
    state.came_from_ghost = !is_filling && arrival.queue == kStaging;
    if (!is_filling && arrival.queue == kCore) {
      // A ghost's part in the tally passes to its page.
      if (ghosts_.erase(access.page) || drifts_) state.count = arrival.count;
      while (state.count < arrival.count) raise(state.count);
    }
    queues_.push(access.frame, is_filling ? kCore : arrival.queue);
  }

  void remove(FrameId frame) {
    lower(states_[frame].count, 0);
    drop_ghost(frames().page(frame));
    queues_.erase(frame);
  }

  [[nodiscard]] std::uint64_t history_size() const { return ghosts_.size(); }
  void prefetch_frame(FrameId frame) const { states_.prefetch(frame); }
  void prefetch_page(PageId page) const { ghosts_.prefetch(page); }

 private:
  enum Queue { kFilter, kStaging, kCore };
  static constexpr std::uint8_t kMostHits = 7;
  struct State {
    std::uint8_t count = 0;
    bool came_from_ghost = false;
  };
  // Settled before the eviction, which may move the guard and drop the page's ghost.
  struct Arrival {
    PageId page = kNoPage;
    Queue queue = kFilter;
    std::uint8_t count = 0;
  };

  static std::uint64_t core_frames(const Setup& setup, std::uint64_t filter) {
    const std::uint64_t others = filter + std::max<std::uint64_t>(setup.share("staging"), 1);
    return setup.frames.size() > others ? setup.frames.size() - others : 0;
  }

  void raise(std::uint8_t& count) {
    if (count < kMostHits) ++with_at_least_[++count];
  }
  void lower(std::uint8_t& count, int to) {
    while (count > to) --with_at_least_[count--];
  }
  void drop_ghost(PageId page) {
    if (ghosts_.erase(page)) lower(ghost_counts_[page], 0);
  }

  Arrival judge(PageId page) {
    if (!ghosts_.contains(page)) return {page};
    std::uint8_t& count = ghost_counts_[page];
    raise(count);
    return {page, count >= guard_ ? kCore : kStaging, count};
  }

  // Moves the guard so that about as many entries reach it as the core holds.
  void adapt_guard() {
    const auto core = static_cast<std::int64_t>(queues_.size(kCore));
    while (with_at_least_[guard_] > core) ++guard_;
    while (guard_ > 1 && with_at_least_[guard_ - 1] < core) --guard_;
  }

  FrameId evict_filter() {
    FrameId frame = kNoFrame;
    while ((frame = queues_.oldest_unpinned(kFilter)) != kNoFrame &&
           states_[frame].count >= guard_) {
      lower(states_[frame].count, 0);
      queues_.move(frame, kCore);
    }
    if (frame == kNoFrame) return kNoFrame;
    ghosts_.push(frames().page(frame));
    ghost_counts_[frames().page(frame)] = states_[frame].count;
    return frame;
  }

  FrameId evict_staging() {
    for (;;) {
      while (queues_.size(kCore) > core_share_) queues_.move(queues_.oldest(kCore), kStaging);
      FrameId frame = queues_.oldest_unpinned(kStaging, kCore);
      if (frame == kNoFrame) return kNoFrame;
      for (; frame != kNoFrame; frame = queues_.oldest_unpinned(kStaging)) {
        State& state = states_[frame];
        if (state.count == 0) return frame;
        lower(state.count, state.count - 1);
        if (std::exchange(state.came_from_ghost, false)) drop_ghost(frames().page(frame));
        queues_.move(frame, kCore);
      }
    }
  }

  std::uint64_t filter_share_;
  std::uint64_t core_share_;
  std::uint64_t ghost_limit_;
  bool drifts_;
  FrameArray<State> states_;
  GhostList ghosts_;
  PageArray<std::uint8_t> ghost_counts_;
  // Element n is how many entries, ghosts included, have a count of n or more. The last stays 0.
  std::array<std::int64_t, kMostHits + 2> with_at_least_{};
  std::uint8_t guard_ = 2;
  Arrival arrival_;
};

POOLBENCH_POLICY(Merlin);

}  // namespace
}  // namespace poolbench
