#include "answers/check/finding.hpp"

#include "answers/check/contract.hpp"
#include "answers/check/script.hpp"
#include "os/console.hpp"
#include "os/progress.hpp"

namespace poolbench {

CheckFinding check_on_scripts(const CheckSubject& subject, const CheckEffort& effort) {
  const double seconds = effort.seconds;
  const CheckState found = check_scripts_in_child(subject, effort.scripts, {seconds});
  if (found.breach == Breach::kNone) return {found};

  const auto retry = [&](const CheckScript& script, double limit) {
    return check_in_child(subject, CheckInput(subject, script), {limit, true});
  };
  // A try that hangs takes its whole limit, so shrinking uses a short one and only the final
  // retries get the full limit.
  const double try_seconds = found.breach == Breach::kHang ? std::min(seconds, 0.02) : seconds;
  const CheckScript original = CheckScript::generate(subject.seed, found.input, subject.omits);
  constexpr double kLongestShrinkingOfHang = 3;
  const bool hangs = found.breach == Breach::kHang;
  if (hangs) print_note(printable(subject.policy.spec) + " hangs; looking for a short script");
  const Stopwatch shrinking;
  const auto still_fails = [&](const CheckScript& script) {
    if (hangs && shrinking.seconds() > kLongestShrinkingOfHang) return false;
    return retry(script, try_seconds).breach == found.breach;
  };
  CheckScript::Events head = original.events();
  head.resize(std::min(head.size(), found.event + 1));
  const CheckScript cut(original.frames(), head);
  const CheckScript shortest = shrink(still_fails(cut) ? cut : original, still_fails);
  // A policy that draws on the clock may have failed the shortest script only by luck.
  for (const CheckScript* script : {&shortest, &cut, &original}) {
    const CheckState again = retry(*script, seconds);
    if (again.breach == found.breach) return {again, *script};
  }
  return {found, original, false};
}

CheckFinding check_on_trace(const CheckSubject& subject, const CheckTrace& trace, double seconds) {
  return {.state = check_in_child(subject, CheckInput(subject, trace), {seconds}), .trace = trace};
}

}  // namespace poolbench
