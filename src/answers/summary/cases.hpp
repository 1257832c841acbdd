// Sorts a study's cells into cases, so that only like is compared with like.
#pragma once

#include <map>
#include <optional>

#include "answers/summary/measure.hpp"
#include "answers/summary/study.hpp"
#include "poolbench/error.hpp"
#include "results/identity.hpp"

namespace poolbench {

/// One policy in one case.
struct Entrant {
  std::string policy{};            ///< its spec, and what sets it apart: hints, noise or a file
  std::vector<StudyCell> cells{};  ///< one for each seed, and any repeats of those
  std::map<std::uint64_t, double> score_by_seed{};
  double score = 0;      ///< the measure, as a mean over the seeds; less is better
  double io_cost = 0;    ///< the same, whatever the measure is
  double hit_ratio = 0;  ///< also a mean over the seeds
  double tier = 0;  ///< what it is ranked by: its score, or a better one that is within the noise
  std::optional<double> reduction{};
  std::optional<double> rank{};

  [[nodiscard]] const CellResult& first() const { return *cells.front().result; }
  /// The median over its cells.
  [[nodiscard]] double median(Measure measure) const;
  [[nodiscard]] bool kept_rate() const;
  [[nodiscard]] bool is_chosen() const { return cells.front().is_chosen; }
  [[nodiscard]] bool competes() const { return is_chosen() && !first().reads_future; }
};

/// One trace at one pool size.
struct Case {
  std::string trace_key{};  ///< the same for copies of a trace, and for a workload's seeds
  std::string subject{};    ///< that, and the settings that decide its counts
  std::string title{};      ///< of the trace
  std::string size{};
  const CellResult* first = nullptr;
  std::vector<Entrant> entrants{};  ///< those that finished
  std::vector<StudyCell> failures{};
  Words short_of_seeds{};   ///< chosen policies that are no entrants, for want of a seed
  std::string load{};       ///< "16 clients", where that sets it apart
  bool is_counted = false;  ///< in the means
  bool is_main = false;     ///< among the sizes of its subject

  [[nodiscard]] const Entrant* find(const std::string& policy) const;
  /// Those that compete and have the least of that figure.
  [[nodiscard]] Words winners(double Entrant::*figure = &Entrant::tier) const;
  /// The same for traces that are not independent. Workloads of one kind draw the same random
  /// numbers, whatever their length or skew, unless each names a seed.
  [[nodiscard]] std::string origin() const;
  /// "OLTP at 5%"
  [[nodiscard]] std::string name() const;
};

/// In order of first appearance. Throws InputError if one file has two results for a cell.
std::vector<Case> cases_of(const Study& study, Measure measure);

/// Who misses least among finished cells of one trace and size. Each is an entrant, under its
/// label.
Case contest_among(const std::vector<StudyCell>& cells);

/// The same for cells whose counts may be compared, if they have one size.
std::string subject_of(const CellResult& cell, const std::string& trace_key, Measure measure);
InputError two_results_error(const Study& study, const StudyCell& cell);

/// What a plot calls a cell's policy: "love-hate (scan hints, noise 0.1)".
std::string label_of(const CellResult& cell);
/// The same, as if the cell had that spec and hint noise.
std::string label_of(const CellResult& cell, const std::string& spec, double noise);

/// From -1 to 1: (base - own) / max(base, own).
double reduction_of(double base, double own);

}  // namespace poolbench
