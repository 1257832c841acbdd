// A time has changed if a rank test says so, and both its median and its minimum moved far enough.
// Other work on the machine only adds time, so it moves the median long before the minimum.
#include <fmt/format.h>

#include <map>
#include <set>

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

// One measure of a cell or a benchmark, on both sides.
struct TimedPair {
  Finding* finding;
  const char* name;
  TimeSamples GateEntry::*samples;
  std::optional<TimeChange> Finding::*change;

  [[nodiscard]] const TimeSamples& before() const { return finding->baseline->*samples; }
  [[nodiscard]] const TimeSamples& after() const { return finding->current->*samples; }
  [[nodiscard]] bool is_repeated() const { return before().size() > 1 || after().size() > 1; }
};

// The time of a cell is the inverse of its throughput. Under load, its tail latency counts too.
std::vector<TimedPair> timed_pairs(Comparison& comparison) {
  std::vector<TimedPair> pairs;
  for (Finding& finding : comparison.findings) {
    if (!finding.is_comparable() ||
        finding.baseline->timing_setup != finding.current->timing_setup) {
      continue;
    }
    if (!finding.current->is_paced) {
      pairs.push_back({&finding, "time", &GateEntry::seconds, &Finding::time});
    }
    const TimedPair tail{&finding, "p99 latency", &GateEntry::tail_seconds, &Finding::tail};
    if (!tail.before().empty() && !tail.after().empty()) {
      pairs.push_back(tail);
    } else if (comparison.rules.gates_time && finding.current->has_load) {
      const std::string lack = "results from an earlier release lack each repeat's p99 latency";
      if (finding.current->is_paced) {
        throw InputError("--gate-time cannot work with a rate: " + lack + "; run them again");
      }
      finding.add(Verdict::kUntested, lack);
    }
  }
  return pairs;
}

// Empty if each pair has enough samples.
std::string sample_shortage(const Comparison& comparison, const std::vector<TimedPair>& timed) {
  const auto suffice = [&](std::size_t before, std::size_t after) {
    return samples_suffice(before, after, timed.size(), comparison.rules.alpha);
  };
  std::map<std::pair<std::size_t, std::size_t>, const Finding*> by_sizes;
  std::set<const Finding*> findings;
  for (const TimedPair& pair : timed) {
    by_sizes.try_emplace({pair.before().size(), pair.after().size()}, pair.finding);
    findings.insert(pair.finding);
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
        counted(sizes.first, "sample"), sizes.second, counted(findings.size(), comparison.noun()),
        comparison.baseline->is_benchmark() ? "--benchmark_repetitions=" : "--repeat ", needed);
  }
  return "";
}

void check_timing_can_fail(Comparison& comparison, const std::vector<TimedPair>& timed) {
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
  if (comparison.baseline->is_benchmark() || std::ranges::any_of(timed, &TimedPair::is_repeated)) {
    comparison.warnings.push_back(shortage);
  }
}

// `faster` is the adjusted p-value that the time fell.
void judge_time(const Comparison& comparison, const TimedPair& pair, double faster,
                std::size_t pairs) {
  const GateRules& rules = comparison.rules;
  const auto exceeds = [&](double high, double low) {
    return high > low * (1 + rules.least_slowdown);
  };
  Finding& finding = *pair.finding;
  const TimeChange& time = *(finding.*pair.change);
  const bool looks_slower = exceeds(time.current_median, time.baseline_median) &&
                            exceeds(time.current_minimum, time.baseline_minimum);
  const bool has_only_time = comparison.baseline->is_benchmark();
  const bool has_enough =
      samples_suffice(pair.before().size(), pair.after().size(), pairs, rules.alpha);
  finding.is_judged |= has_enough && (has_only_time || rules.gates_time);
  if (time.adjusted_p_value <= rules.alpha && looks_slower) {
    finding.add(rules.gates_time ? Verdict::kRegressed : Verdict::kSlower,
                fmt::format("{} rose (p = {:.2g}){}", pair.name, time.adjusted_p_value,
                            rules.gates_time ? "" : "; advisory without --gate-time"));
  } else if (faster <= rules.alpha && exceeds(time.baseline_median, time.current_median) &&
             exceeds(time.baseline_minimum, time.current_minimum)) {
    finding.add(Verdict::kImproved, fmt::format("{} fell (p = {:.2g})", pair.name, faster));
  } else if (!has_enough && (has_only_time || (looks_slower && pair.is_repeated()))) {
    finding.add(has_only_time ? Verdict::kUntested : Verdict::kSame,
                fmt::format("the {} could not be tested: too few samples", pair.name));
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
  const std::vector<TimedPair> timed = timed_pairs(comparison);
  check_timing_can_fail(comparison, timed);

  std::vector<double> slower;
  std::vector<double> faster;
  for (const TimedPair& pair : timed) {
    pair.finding->*pair.change = time_change(pair.before(), pair.after());
    slower.push_back((pair.finding->*pair.change)->p_value);
    faster.push_back(mann_whitney_p(pair.after(), pair.before()));
  }
  slower = holm_adjusted(slower);
  faster = holm_adjusted(faster);
  for (std::size_t at = 0; at < timed.size(); ++at) {
    (timed[at].finding->*timed[at].change)->adjusted_p_value = slower[at];
    judge_time(comparison, timed[at], faster[at], timed.size());
  }
}

}  // namespace poolbench
