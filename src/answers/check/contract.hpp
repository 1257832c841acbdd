// What a policy must do on one script or trace. These calls run the policy in the calling process.
#pragma once

#include <array>
#include <functional>
#include <string_view>

#include "answers/check/input.hpp"

namespace poolbench {

enum class Breach : std::uint8_t {
  kNone,
  kError,
  kCrash,
  kHang,
  kNotRepeatable,
  kBeatsOpt,
  kDiffers
};

/// How far a check has come, and what it found. Plain data, so that it can lie in shared memory and
/// outlive a crash.
struct CheckState {
  enum class Pass : std::uint8_t { kFirst, kRepeat, kOpt, kAgainst };
  enum class Stage : std::uint8_t { kMaking, kEvents, kEnding };
  struct Victim {
    PageId page = kNoPage;
    std::size_t loaded_at = 0;  ///< the event that last brought it into the pool
  };

  std::uint64_t input = 0;
  Pass pass = Pass::kFirst;
  Stage stage = Stage::kMaking;
  std::size_t event = 0;
  std::uint64_t evictions = 0;  ///< in the first pass
  Breach breach = Breach::kNone;
  std::array<char, 8192> cause{};   ///< with room for a traceback
  std::array<Victim, 2> victims{};  ///< if has_victims(): the first pass's, and this pass's

  void set_breach(Breach found, std::string_view text);
  [[nodiscard]] bool has_victims() const {
    return breach == Breach::kNotRepeatable || breach == Breach::kDiffers;
  }
};

/// The time limit starts afresh after this many events, so that a slow policy is not called a hang.
inline constexpr std::size_t kEventsForEachLimit = 50;

/// The policy that a pass runs.
const PolicyChoice& policy_of(const CheckSubject& subject, CheckState::Pass pass);

/// Leaves the first breach, if any, in `state`. Calls `restart_timers` as it goes on.
void check_contract(const CheckSubject& subject, const CheckInput& input, CheckState& state,
                    const std::function<void()>& restart_timers);

struct ChildOptions {
  /// Of processor time, for kEventsForEachLimit events. A policy may stand still for as long, and
  /// take ten times as long in all.
  double seconds = 0;
  bool is_silent = false;  ///< otherwise, whatever the policy prints goes to standard error
};

// These check in one forked process, up to the first breach. A crash or a hang is a breach too.
// The caller must have no other thread.
CheckState check_in_child(const CheckSubject& subject, const CheckInput& input,
                          const ChildOptions& options);
/// The first `count` scripts of the subject's seed.
CheckState check_scripts_in_child(const CheckSubject& subject, std::uint64_t count,
                                  const ChildOptions& options);

}  // namespace poolbench
