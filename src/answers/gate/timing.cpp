// A time has changed if a rank test says so, and both its median and its minimum moved far enough.
// Other work on the machine only adds time, so it moves the median long before the minimum.
#include <fmt/format.h>

#include <map>

#include "answers/gate/comparison.hpp"
#include "base/numbers.hpp"
#include "base/wording.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

TimeChange time_change(TimeSamples before, TimeSamples after) {
  std::sort(before.begin(), before.end());
  std::sort(after.begin(), after.end());
  return {median_of(before), median_of(after), before[0], after[0], mann_whitney_p(before, after)};
}

// Whether a slowdown of one such pair alone could be significant.
bool samples_suffice(std::size_t before, std::size_t after, std::size_t pairs, double alpha) {
  return least_mann_whitney_p(before, after) * static_cast<double>(pairs) <= alpha;
}

// Empty if each pair has enough samples.
std::string sample_shortage(const Comparison& comparison, const std::vector<Finding*>& timed) {
  const auto suffice = [&](std::size_t before, std::size_t after) {
    return samples_suffice(before, after, timed.size(), comparison.rules.alpha);
  };
  std::map<std::pair<std::size_t, std::size_t>, const Finding*> by_sizes;
  for (const Finding* finding : timed) {
    by_sizes.try_emplace({finding->baseline->seconds.size(), finding->current->seconds.size()},
                         finding);
  }
  for (const auto& [sizes, finding] : by_sizes) {
    if (suffice(sizes.first, sizes.second)) continue;
    std::size_t needed = 2;
    while (!suffice(needed, needed)) ++needed;
    return fmt::format(
        "{} has {} in the baseline and {} now, too few to show a slowdown among {}; run both "
        "sides with {}{} or more",
        by_sizes.size() == 1 ? std::string("each ") + comparison.noun()
                             : in_quotes(finding->entry().label),
        counted(sizes.first, "sample"), sizes.second, counted(timed.size(), comparison.noun()),
        comparison.baseline->is_benchmark() ? "--benchmark_repetitions=" : "--repeat ", needed);
  }
  return "";
}

bool is_repeated(const Finding* finding) {
  return finding->baseline->seconds.size() > 1 || finding->current->seconds.size() > 1;
}

void check_timing_can_fail(Comparison& comparison, const std::vector<Finding*>& timed) {
  const bool is_gated = comparison.rules.gates_time;
  if (is_gated && timed.empty() && comparison.failures() == 0) {
    throw InputError(
        "--gate-time has nothing to compare: no cell has the same engine, I/O mode, page size and "
        "page table on both sides");
  }
  const std::string shortage = sample_shortage(comparison, timed);
  if (shortage.empty()) return;
  if (is_gated) throw InputError("--gate-time cannot work: " + shortage);
  // Without any repeats, the user is after the counts.
  if (comparison.baseline->is_benchmark() || std::any_of(timed.begin(), timed.end(), is_repeated)) {
    comparison.warnings.push_back(shortage);
  }
}

}  // namespace

void judge_times(Comparison& comparison) {
  for (const GateSide* side : {comparison.baseline, comparison.current}) {
    if (side->has_times()) continue;
    if (!comparison.rules.gates_time) return;
    throw InputError(
        fmt::format("--gate-time cannot work: {} is a small baseline, which has no times; compare "
                    "two files from 'run --repeat'",
                    side->path));
  }
  std::vector<Finding*> timed;
  for (Finding& finding : comparison.findings) {
    if (finding.is_comparable() &&
        finding.baseline->timing_setup == finding.current->timing_setup) {
      timed.push_back(&finding);
    }
  }
  check_timing_can_fail(comparison, timed);

  std::vector<TimeChange> changes;
  std::vector<double> slower;
  std::vector<double> faster;
  for (const Finding* finding : timed) {
    changes.push_back(time_change(finding->baseline->seconds, finding->current->seconds));
    slower.push_back(changes.back().p_value);
    faster.push_back(mann_whitney_p(finding->current->seconds, finding->baseline->seconds));
  }
  slower = holm_adjusted(slower);
  faster = holm_adjusted(faster);

  const GateRules& rules = comparison.rules;
  const auto exceeds = [&](double high, double low) {
    return high > low * (1 + rules.least_slowdown);
  };
  for (std::size_t at = 0; at < timed.size(); ++at) {
    TimeChange& time = changes[at];
    time.adjusted_p_value = slower[at];
    timed[at]->time = time;
    const bool looks_slower = exceeds(time.current_median, time.baseline_median) &&
                              exceeds(time.current_minimum, time.baseline_minimum);
    if (slower[at] <= rules.alpha && looks_slower) {
      timed[at]->add(rules.gates_time ? Verdict::kRegressed : Verdict::kSlower,
                     fmt::format("time rose (p = {:.2g}){}", slower[at],
                                 rules.gates_time ? "" : "; advisory without --gate-time"));
    } else if (faster[at] <= rules.alpha && exceeds(time.baseline_median, time.current_median) &&
               exceeds(time.baseline_minimum, time.current_minimum)) {
      timed[at]->add(Verdict::kImproved, fmt::format("time fell (p = {:.2g})", faster[at]));
    } else if (const bool has_only_time = comparison.baseline->is_benchmark();
               (has_only_time || (looks_slower && is_repeated(timed[at]))) &&
               !samples_suffice(timed[at]->baseline->seconds.size(),
                                timed[at]->current->seconds.size(), timed.size(), rules.alpha)) {
      timed[at]->add(has_only_time ? Verdict::kUntested : Verdict::kSame,
                     "the time could not be tested: too few samples");
    }
  }
}

}  // namespace poolbench
