#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

class Arc : public QueueReplacer<2> {
 public:
  static Description describe() {
    return {.name = "arc",
            .summary = "Balances recency and frequency by hits on the ghosts of each",
            .source = "Megiddo and Modha, FAST 2003",
            .variant = "p is a real number. A list with only pinned pages yields to the other",
            .history = "resident pages and ghosts together: 2 x frames"};
  }

  explicit Arc(const Setup& setup) : QueueReplacer(setup), ghosts_(setup) {}

  void record_hit(const Access& access) { queues_.move(access.frame, kT2); }

  // The paper's REPLACE.
  FrameId evict(const Access& incoming) {
    ghosts_.adapt(incoming.page);
    adapted_for_ = incoming.page;
    const auto t1 = static_cast<double>(queues_.size(kT1));
    const bool t1_is_over = t1 > ghosts_.p() || (t1 == ghosts_.p() && ghosts_.in_b2(incoming.page));
    const FrameId victim =
        t1_is_over ? queues_.oldest_unpinned(kT1, kT2) : queues_.oldest_unpinned(kT2, kT1);
    ghosts_.remember(frames().page(victim), queues_.queue_of(victim) == kT1);
    return queues_.take(victim);
  }

  void record_load(const Access& access) {
    // After a delete, a ghost can return to a free frame without an eviction.
    if (std::exchange(adapted_for_, kNoPage) == kNoPage) ghosts_.adapt(access.page);
    queues_.push(access.frame, ghosts_.forget(access.page) ? kT2 : kT1);
    ghosts_.trim(queues_.size(kT1), queues_.size(kT2));
  }

  [[nodiscard]] std::uint64_t history_size() const { return ghosts_.size(); }
  [[nodiscard]] std::string explain_state() const {
    return "p=" + real_text(ghosts_.p()) + " T1=" + list_text(queues_.pages(kT1)) +
           " T2=" + list_text(queues_.pages(kT2)) + " B1=" + list_text(ghosts_.b1().pages()) +
           " B2=" + list_text(ghosts_.b2().pages());
  }
  void prefetch_page(PageId page) const { ghosts_.prefetch(page); }

 private:
  enum Queue { kT1, kT2 };

  AdaptiveGhosts ghosts_;
  PageId adapted_for_ = kNoPage;
};

POOLBENCH_POLICY(Arc);

}  // namespace
}  // namespace poolbench
