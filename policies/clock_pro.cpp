#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

// The paper's one circular list is held as three queues (hot, cold and non-resident), and a
// position that says when each page was last put at the list's head. No hand then has to step
// over pages of another kind, which keeps a miss O(1).
class ClockPro : public QueueReplacer<2> {
 public:
  static Description describe() {
    return {.name = "clock-pro",
            .summary = "LIRS as a clock: cold pages turn hot if reused within a test period",
            .source = "Jiang, Chen and Zhang, USENIX ATC 2005",
            .variant =
                "Adaptive: the cold share grows when a non-resident page returns within its "
                "test period, and shrinks when such a period ends. Pinned cold pages keep their "
                "place, but are not remembered once a newer page has been; if all are pinned, hot "
                "pages are demoted. An immediate repeat sets no bit. A referenced cold page whose "
                "test has ended starts another, where the authors' simulator evicts it. That "
                "simulator differs mainly in adapting by a credit, spent when the cold hand meets "
                "a referenced page in its test, and not by a target. It also sets one bit on a "
                "neighbouring page, apparently by mistake",
            .history = "frames non-resident pages",
            .parameters = {real("cold-min", 0.01, 0, 1,
                                "least share for resident cold pages; 2 frames or more"),
                           real("cold-max", 0.99, 0, 1, "greatest share for resident cold pages")}};
  }

  explicit ClockPro(const Setup& setup)
      : QueueReplacer(setup),
        cold_min_(cold_frames(setup, "cold-min")),
        cold_max_(cold_frames(setup, "cold-max")),
        cold_target_(cold_min_),
        states_(setup),
        ghosts_(setup),
        ghost_position_(setup) {
    if (setup.arguments.real("cold-min") > setup.arguments.real("cold-max")) {
      throw InputError("cold-min must not exceed cold-max");
    }
  }

  void record_hit(const Access& access) {
    if (std::exchange(previous_page_, access.page) != access.page)
      states_[access.frame].referenced = true;
  }

  void record_load(const Access& access) {
    previous_page_ = access.page;
    if (ghosts_.erase(access.page)) {
      cold_target_ = std::min(cold_target_ + 1, cold_max_);
      promote(access.frame, ghost_position_.get(access.page));
    } else {
      const bool is_filling = !has_evicted_ && queues_.size(kHot) < hot_target();
      put_at_head(access.frame, is_filling ? kHot : kCold);
    }
    // The test hand.
    while (ghosts_.size() > frames().size()) end_tests_up_to(ghost_position_.get(ghosts_.oldest()));
  }

  // The cold hand.
  FrameId evict(const Access& /*incoming*/) {
    has_evicted_ = true;
    for (;;) {
      const FrameId frame = queues_.oldest_unpinned(kCold);
      if (frame == kNoFrame) {
        step_hot_hand();
        continue;
      }
      queues_.erase(frame);
      const State state = states_[frame];
      const bool in_test = state.on_trial && state.position > tests_ended_;
      if (state.referenced && in_test) {
        promote(frame, state.position);
      } else if (state.referenced) {
        put_at_head(frame, kCold);
      } else {
        if (in_test) remember(frames().page(frame), state.position);
        return frame;
      }
    }
  }

  [[nodiscard]] std::uint64_t history_size() const { return ghosts_.size(); }
  void prefetch_frame(FrameId frame) const { states_.prefetch(frame); }
  void prefetch_page(PageId page) const { ghosts_.prefetch(page); }

 private:
  enum Queue { kHot, kCold };
  struct State {
    std::uint64_t position;
    bool referenced;
    bool on_trial;  // it began a test period, which lasts until a hand passes its position
  };

  static std::uint64_t cold_frames(const Setup& setup, std::string_view parameter) {
    const std::uint64_t most = std::max<std::uint64_t>(setup.frames.size() - 1, 1);
    return std::min(std::max<std::uint64_t>(setup.share(parameter), 2), most);
  }

  [[nodiscard]] std::uint64_t hot_target() const { return frames().size() - cold_target_; }

  void put_at_head(FrameId frame, Queue queue, bool on_trial = true) {
    states_[frame] = {++head_, false, on_trial};
    queues_.push(frame, queue);
  }

  // The ghosts must stay in list order, so a page that a pin held back too long gets no ghost.
  void remember(PageId page, std::uint64_t position) {
    if (position < newest_ghost_) return;
    newest_ghost_ = position;
    ghosts_.push(page);
    ghost_position_[page] = position;
  }

  // The hot hand makes room. If it passes the candidate first, every hot page has a shorter reuse
  // distance, and the candidate starts a new test instead.
  void promote(FrameId frame, std::uint64_t position) {
    while (queues_.size(kHot) >= hot_target()) {
      if (queues_.size(kHot) == 0 || position <= tests_ended_) return put_at_head(frame, kCold);
      step_hot_hand();
    }
    put_at_head(frame, kHot);
  }

  // Deals with one hot page, and moves on to the next.
  void step_hot_hand() {
    const FrameId frame = queues_.take(queues_.oldest(kHot));
    end_tests_up_to(states_[frame].position);
    put_at_head(frame, states_[frame].referenced ? kHot : kCold, false);
    if (queues_.size(kHot) != 0) end_tests_up_to(states_[queues_.oldest(kHot)].position);
  }

  void end_tests_up_to(std::uint64_t position) {
    tests_ended_ = std::max(tests_ended_, position);
    while (ghosts_.size() != 0 && ghost_position_.get(ghosts_.oldest()) <= tests_ended_) {
      ghosts_.trim(ghosts_.size() - 1);
      cold_target_ = std::max(cold_target_ - 1, cold_min_);
    }
  }

  std::uint64_t cold_min_;
  std::uint64_t cold_max_;
  std::uint64_t cold_target_;
  FrameArray<State> states_;
  GhostList ghosts_;
  PageArray<std::uint64_t> ghost_position_;
  std::uint64_t head_ = 0;
  std::uint64_t tests_ended_ = 0;
  std::uint64_t newest_ghost_ = 0;
  PageId previous_page_ = kNoPage;
  bool has_evicted_ = false;
};

POOLBENCH_POLICY(ClockPro);

}  // namespace
}  // namespace poolbench
