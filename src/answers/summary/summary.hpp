// Which policy is best over many traces and sizes. docs/choosing-a-policy.md has the method.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "answers/summary/cases.hpp"

namespace poolbench {

struct SummaryOptions {
  std::string against{};             ///< the baseline; if empty, lru or else the first policy
  std::optional<Measure> measure{};  ///< if empty: p99 at a rate, throughput under load, or misses
};

/// How one policy did over a set of cases. Reductions are against the baseline.
struct Standing {
  std::string policy{};
  bool reads_future = false;
  bool has_perfect_hints = false;  ///< in any case
  std::size_t cases = 0;
  std::optional<double> mean_rank{};  ///< empty if it reads the future, or lacks a case
  std::size_t wins = 0;
  std::size_t shared_wins = 0;
  double mean_hit_ratio = 0;
  std::vector<double> reductions{};  ///< one for each case
  double mean_reduction = 0;
  double median_reduction = 0;
  double p10_reduction = 0;
  double worst_reduction = 0;
  std::string worst_case{};
  std::map<std::uint64_t, double> reduction_by_seed{};  ///< the mean, for each seed that has all

  /// The least and the greatest of those. There must be one.
  [[nodiscard]] std::pair<double, double> seed_range() const;
};

/// What a league's leads are tested over.
struct Evidence {
  std::string unit = "trace";  ///< or "seed", where the traces are too few to show anything
  std::size_t count = 0;       ///< of one alone, a league can only state facts
  double level = 0;            ///< see level_among()
  std::size_t needed = 0;  ///< about how many would tell the leaders apart; 0 if none are needed
};

/// Every policy over one set of cases.
struct League {
  std::string size{};  ///< empty for all sizes together
  std::size_t cases = 0;
  std::size_t traces = 0;
  std::vector<Standing> standings{};  ///< best first, and then those that have no rank
  Words leaders{};                    ///< the best, and those that cannot be told from it
  Evidence evidence{};
  std::string sentence{};
};

/// The settings of one policy, compared with each other.
struct Sweep {
  std::string policy{};
  std::string best{};
  std::optional<std::string> default_setting{};  ///< empty if it was not run
  std::string sentence{};

  // The two below are empty if more than two parameters vary.
  Words axes{};                                   ///< the parameters that vary
  std::map<std::vector<double>, double> means{};  ///< the mean reduction at each of their values
};

struct StudySummary {
  std::string against{};
  Measure measure = Measure::kMisses;
  std::vector<Case> cases{};
  League overall{};  ///< its sentence is the conclusion
  std::vector<League> sizes{};
  std::string main_size{};  ///< for where there is room for one
  std::vector<Sweep> sweeps{};
  Words notes{};
};

/// Between the two nearest values, as NumPy and R do by default. There must be a value.
double quantile_of(std::vector<double> values, double share);

/// The summary points into the study's cells. Throws InputError.
StudySummary summarize(const Study& study, const SummaryOptions& options);

}  // namespace poolbench
