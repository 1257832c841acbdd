#include "answers/check/contract.hpp"

#include <fmt/format.h>

namespace poolbench {
namespace {

using Pass = CheckState::Pass;

class Passes {
 public:
  Passes(const CheckSubject& subject, const CheckInput& input, CheckState& state,
         const std::function<void()>& restart_timers)
      : subject_(subject), input_(input), state_(state), restart_timers_(restart_timers) {}

  /// The first pass notes its victims. A later pass with `if_unlike` stops with that breach at its
  /// first different victim.
  Counters run(Pass pass, const Events& events, Breach if_unlike = Breach::kNone) {
    state_.pass = pass;
    state_.stage = CheckState::Stage::kMaking;
    pool_ = make_simulator(policy_of(subject_, pass),
                           {.frames = input_.frames, .pages = input_.pages, .seed = subject_.seed});
    occupants_.assign(input_.frames, kNoPage);
    loaded_at_.assign(input_.pages, 0);

    state_.stage = CheckState::Stage::kEvents;
    state_.event = 0;
    for (std::size_t chunk = 0; chunk < events.chunks(); ++chunk) {
      const Batch batch = reader_.read(events, chunk);
      for (std::size_t at = 0; at < batch.size(); ++at, ++state_.event) {
        if (state_.event % kEventsForEachLimit == 0) restart_timers_();
        const PageId victim = step(batch.slice(at, 1));
        if (pass == Pass::kFirst) first_victims_.push_back(victim);
        if (if_unlike != Breach::kNone && victim != first_victims_[state_.event]) {
          state_.victims = {described(first_victims_[state_.event]), described(victim)};
          state_.breach = if_unlike;
          return {};
        }
      }
    }
    state_.stage = CheckState::Stage::kEnding;
    pool_->flush_all();
    const Counters counters = pool_->counters();
    pool_.reset();  // now, so that a fault in the policy's destructor is put down to this pass
    return counters;
  }

 private:
  /// Replays one event, and returns its victim or kNoPage.
  PageId step(const Batch& event) {
    const Counters before = pool_->counters();
    pool_->replay(event);
    const Counters change = pool_->counters() - before;
    if (change.misses == 0) return kNoPage;
    const PageId page = event.pages[0];
    loaded_at_[index(page)] = state_.event;
    const PageId previous = std::exchange(occupants_.at(index(pool_->frame_of(page))), page);
    return change.evictions != 0 ? previous : kNoPage;
  }

  // Up to their first difference two passes load the same pages, so either's record will do.
  [[nodiscard]] CheckState::Victim described(PageId page) const {
    return {page, page == kNoPage ? 0 : loaded_at_[index(page)]};
  }

  const CheckSubject& subject_;
  const CheckInput& input_;
  CheckState& state_;
  const std::function<void()>& restart_timers_;
  ChunkReader reader_;
  std::unique_ptr<Simulator> pool_;
  std::vector<PageId> occupants_;       // of each frame
  std::vector<std::size_t> loaded_at_;  // of each page
  std::vector<PageId> first_victims_;   // of each event
};

void run_passes(Passes& passes, const CheckSubject& subject, const CheckInput& input,
                CheckState& state) {
  const Counters first = passes.run(Pass::kFirst, input.for_policy);
  state.evictions = first.evictions;
  passes.run(Pass::kRepeat, input.for_policy, Breach::kNotRepeatable);
  if (state.breach != Breach::kNone) return;

  if (input.for_opt) {
    const std::uint64_t fewest = passes.run(Pass::kOpt, *input.for_opt).misses;
    if (first.misses < fewest) {
      return state.set_breach(
          Breach::kBeatsOpt, fmt::format("has {} misses, where opt, which cannot be beaten, has {}",
                                         first.misses, fewest));
    }
  }
  if (subject.against) passes.run(Pass::kAgainst, input.for_against, Breach::kDiffers);
}

}  // namespace

void CheckState::set_breach(Breach found, std::string_view text) {
  breach = found;
  cause.at(text.copy(cause.data(), cause.size() - 1)) = '\0';
}

const PolicyChoice& policy_of(const CheckSubject& subject, Pass pass) {
  static const PolicyChoice opt = choose_policy("opt");
  if (pass == Pass::kOpt) return opt;
  return pass == Pass::kAgainst && subject.against ? *subject.against : subject.policy;
}

void check_contract(const CheckSubject& subject, const CheckInput& input, CheckState& state,
                    const std::function<void()>& restart_timers) try {
  Passes passes(subject, input, state, restart_timers);
  run_passes(passes, subject, input, state);
} catch (const std::exception& error) {
  state.set_breach(Breach::kError, error.what());
} catch (...) {
  state.set_breach(Breach::kError, "threw something that is not a std::exception");
}

}  // namespace poolbench
