// The regression gate: pairs the entries of two sides, and judges each pair.
#pragma once

#include <algorithm>
#include <array>
#include <functional>

#include "base/amount.hpp"
#include "gate/side.hpp"

namespace poolbench {

struct GateRules {
  Amount miss_tolerance{};
  Amount write_back_tolerance{};
  bool gates_time = false;
  double least_slowdown = 0;  ///< as a share of the baseline's time
  double alpha = 0;           ///< the chance of any false alarm, among all the cells
};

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

/// Points into the sides. One of the two entries may be null.
struct Finding {
  const GateEntry* baseline = nullptr;
  const GateEntry* current = nullptr;
  Verdict verdict = Verdict::kSame;
  Words reasons{};
  std::optional<TimeChange> time{};

  [[nodiscard]] const GateEntry& entry() const {
    return baseline != nullptr ? *baseline : *current;
  }
  [[nodiscard]] bool fails() const { return verdict >= Verdict::kRegressed; }
  /// Both sides have a measurement.
  [[nodiscard]] bool is_comparable() const {
    return baseline != nullptr && current != nullptr && !baseline->error && !current->error;
  }
  void add(Verdict found, std::string reason) {
    verdict = std::max(verdict, found);
    reasons.push_back(std::move(reason));
  }
};

struct Comparison {
  const GateSide* baseline;
  const GateSide* current;
  GateRules rules;
  std::vector<Finding> findings{};  ///< the baseline's entries in order, then the new ones
  Words warnings{};

  [[nodiscard]] std::size_t failures() const {
    return std::count_if(findings.begin(), findings.end(), std::mem_fn(&Finding::fails));
  }
  [[nodiscard]] const char* noun() const { return baseline->is_benchmark ? "benchmark" : "cell"; }
};

/// Throws InputError if the check could not fail, for want of cells or of samples.
Comparison compare_sides(const GateSide& baseline, const GateSide& current, const GateRules& rules);

// Its steps.
/// One to one, so that no entry stands in for two.
std::vector<Finding> pair_entries(const GateSide& baseline, const GateSide& current);
void judge_times(Comparison& comparison);

}  // namespace poolbench
