// The regression gate: pairs the entries of two sides, and judges each pair.
#pragma once

#include <algorithm>
#include <array>
#include <functional>

#include "answers/gate/side.hpp"
#include "base/amount.hpp"

namespace poolbench {

/// The rise allowed in a count.
struct Tolerance {
  Amount cell{};
  std::optional<Amount> total{};
};

struct GateRules {
  Tolerance misses{};
  Tolerance write_backs{};
  bool accepts = false;  ///< the current side is to replace the baseline, whatever is found
  bool traces_may_change = false;
  bool gates_time = false;
  double least_slowdown = 0;  ///< as a share of the baseline's time
  double alpha = 0;           ///< the chance of any false alarm, among all the cells
};

/// A count that the gate guards.
struct GatedCount {
  const char* name;
  const char* key;     ///< in JSON
  const char* option;  ///< for a cell; with "total-" before it, for the total
  std::uint64_t (*of)(const GatedCounts&);
  Tolerance GateRules::*tolerance;
  std::optional<double> Noise::*noise;
};
inline constexpr std::array<GatedCount, 2> kGatedCounts{
    {{"misses", "misses", "miss-tolerance", [](const GatedCounts& counts) { return counts.misses; },
      &GateRules::misses, &Noise::misses},
     {"write-backs", "write_backs", "write-back-tolerance",
      [](const GatedCounts& counts) { return counts.write_backs(); }, &GateRules::write_backs,
      &Noise::write_backs}}};

struct CountChange {
  std::uint64_t before = 0;
  std::uint64_t after = 0;

  /// 0.1 for a rise of 10%, and infinite for any rise from 0.
  [[nodiscard]] double share() const;
};

/// A parameter that the same spec now resolves otherwise. A side that lacks it has null.
struct ChangedDefault {
  std::string name;
  Json before;
  Json after;
};

inline constexpr std::string_view kDefaultsChanged = "the policy's default parameters changed: ";

/// From harmless to grave; a finding has the gravest that applies. From kRegressed on, they fail.
enum class Verdict : std::uint8_t {
  kSame,
  kUntested,
  kNew,
  kImproved,
  kTolerated,
  kSlower,
  kRegressed,
  kMissing,
  kTraceChanged,
  kFailed
};
inline constexpr std::array kVerdictNames{"same",          "untested", "new",       "improved",
                                          "tolerated",     "slower",   "regressed", "missing",
                                          "trace changed", "failed"};
inline const char* name_of(Verdict verdict) {
  return kVerdictNames.at(static_cast<std::size_t>(verdict));
}

struct TimeChange {
  double baseline_median = 0;
  double current_median = 0;
  double baseline_minimum = 0;
  double current_minimum = 0;
  double p_value = 1;  ///< that the current side is slower
  double adjusted_p_value = 1;
};

/// A change in misses where the trace changed too. The two add up to it.
struct MissSplit {
  std::int64_t from_references = 0;  ///< had each missed as often as before
  std::int64_t from_locality = 0;

  /// "+120 from more references, and -3 from better locality"
  [[nodiscard]] std::string text() const;
};

/// Points into the sides. One of the two entries may be null.
struct Finding {
  const GateEntry* baseline = nullptr;
  const GateEntry* current = nullptr;
  Verdict verdict = Verdict::kSame;
  Words reasons{};
  bool is_judged = false;   ///< on anything at all
  bool is_suspect = false;  ///< a count rose beyond its likely noise, but not beyond doubt
  std::optional<TimeChange> time{};
  std::optional<TimeChange> tail{};  ///< of p99 latency, under load
  std::vector<ChangedDefault> changed_defaults{};
  std::optional<MissSplit> split{};

  [[nodiscard]] const GateEntry& entry() const {
    return baseline != nullptr ? *baseline : *current;
  }
  [[nodiscard]] bool fails() const { return verdict >= Verdict::kRegressed; }
  /// Both sides have a measurement.
  [[nodiscard]] bool is_comparable() const {
    return baseline != nullptr && current != nullptr && !baseline->error && !current->error;
  }
  [[nodiscard]] std::optional<CountChange> change(const GatedCount& count) const {
    if (!is_comparable() || !baseline->counts || !current->counts) return std::nullopt;
    return CountChange{count.of(*baseline->counts), count.of(*current->counts)};
  }
  void add(Verdict found, std::string reason) {
    verdict = std::max(verdict, found);
    reasons.push_back(std::move(reason));
  }
};

/// One count, over the cells that both sides measured.
struct Total {
  const GatedCount* count = nullptr;
  CountChange sum{};
  std::optional<std::uint64_t> allowed{};  ///< the rise, if there is a limit
  std::size_t cells = 0;
  std::size_t rose = 0;
  std::size_t fell = 0;
  const Finding* worst = nullptr;  ///< null if none rose
  // These three leave out the cells that are 0 in the baseline.
  std::optional<double> mean_change{};
  std::uint64_t smallest_cell = 0;
  std::uint64_t largest_cell = 0;
  std::uint64_t of_unchanged_policies = 0;  ///< the part of the sum that only dilutes a change
  std::optional<MissSplit> split{};         ///< of the cells that have one, in the total of misses

  [[nodiscard]] bool fails() const {
    return allowed && sum.after > sum.before && sum.after - sum.before > *allowed;
  }
};

struct Comparison {
  const GateSide* baseline;
  const GateSide* current;
  GateRules rules;
  std::vector<Finding> findings{};  ///< the baseline's entries in order, then the new ones
  std::vector<Total> totals{};      ///< they point into the findings; none for benchmarks
  Words out_of_date{};              ///< how the baseline differs from the current counts
  Words warnings{};

  [[nodiscard]] std::size_t failures() const {
    return std::count_if(findings.begin(), findings.end(), std::mem_fn(&Finding::fails)) +
           std::count_if(totals.begin(), totals.end(), std::mem_fn(&Total::fails));
  }
  /// Nothing failed, but only because nothing, or a rise, could not be judged.
  [[nodiscard]] bool is_void() const {
    return !rules.accepts && failures() == 0 &&
           (std::ranges::none_of(findings, &Finding::is_judged) ||
            std::ranges::any_of(findings, &Finding::is_suspect));
  }
  [[nodiscard]] bool passes() const { return failures() == 0 && !is_void(); }
  [[nodiscard]] const char* noun() const { return baseline->is_benchmark() ? "benchmark" : "cell"; }
};

/// Throws InputError if the check could not fail, for want of cells or of samples.
Comparison compare_sides(const GateSide& baseline, const GateSide& current, const GateRules& rules);

// The steps of compare_sides().

/// Pairs the entries one to one, so that no entry stands in for two.
std::vector<Finding> pair_entries(const GateSide& baseline, const GateSide& current,
                                  const GateRules& rules);
void judge_totals(Comparison& comparison);
void judge_times(Comparison& comparison);

}  // namespace poolbench
