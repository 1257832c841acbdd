#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

class Clock : public Replacer {
 public:
  static Description describe() {
    return {.name = "clock",
            .summary = "A hand lowers each frame's count and evicts the first at zero",
            .source = "Corbato, A Paging Experiment with the Multics System, 1968",
            .variant = "initial=0 is libCacheSim's Clock; max above 1 is GCLOCK",
            .parameters = {integer("initial", 1, 0, 255, "the count of a page just loaded"),
                           integer("max", 1, 0, 255, "the count at which hits stop adding")}};
  }

  explicit Clock(const Setup& setup)
      : Replacer(setup),
        initial_(static_cast<std::uint8_t>(setup.arguments.integer("initial"))),
        counts_(setup, static_cast<std::uint8_t>(setup.arguments.integer("max"))) {
    if (initial_ > setup.arguments.integer("max")) throw InputError("initial must not exceed max");
  }

  void record_load(const Access& access) { counts_.set(access.frame, initial_); }
  void record_hit(const Access& access) { counts_.raise(access.frame); }
  HitCounts* hit_counts() { return &counts_; }
  FrameId evict(const Access& /*incoming*/) { return hand_.sweep(frames(), counts_); }
  [[nodiscard]] std::string explain_state() const {
    const auto count_of = [this](std::uint32_t frame) {
      return std::to_string(counts_.get(FrameId{frame}));
    };
    return "hand=" + std::to_string(index(hand_.position())) +
           " bits=" + list_text(frames().size(), count_of);
  }

 private:
  std::uint8_t initial_;
  HitCounts counts_;
  ClockHand hand_;
};

POOLBENCH_POLICY(Clock);

}  // namespace
}  // namespace poolbench
