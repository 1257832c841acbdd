#pragma once

#include <optional>
#include <vector>

#include "experiment/experiment.hpp"
#include "replay/cell.hpp"
#include "replay/run/explain.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

struct RunOptions {
  Words command{};           ///< for the results to record
  bool is_for_json = false;  ///< adds the figures that only JSON shows, at the cost of a pass
  bool is_for_csv = false;
  std::string result_file{};  ///< where the caller will save the JSON, if in a file
  bool resumes = false;       ///< keeps the finished cells of that file
  bool asks_why = false;      ///< adds the figures of `why`, but not its sentences
  std::string story_file{};   ///< an output for the story of each reference, if wanted
  Explanation story{};
};

/// Measures the cells of the experiment's shard. Sources, policies and frames that are empty get
/// their defaults. Bad input throws InputError before any cell runs; a cell that fails has an
/// error. After an interrupt the results are incomplete: save them, and call end_if_interrupted().
Results run_experiment(Experiment experiment, const RunOptions& options);

/// A result for each cell. One that has not ended has no index.
using CellSlots = std::vector<CellResult>;

/// Fills in the cells' finished results from the file and its journal, either of which may be
/// missing. Throws InputError if replacing the file would lose a result, or would mix two builds.
void keep_finished_cells(const std::string& path, const std::vector<Cell>& cells,
                         const Settings& settings, const Json& tool, CellSlots& slots);

/// In each case, gives the better of two cells its `why`: the only two, or else the best and LRU.
/// A policy that fails in that replay costs only its own `why`, with a warning.
void add_why(const std::vector<Cell>& cells, const Settings& settings, CellSlots& slots);

struct CurveOptions {
  Words command{};           ///< for the results to record
  bool is_for_json = false;  ///< adds the trace samples, which only JSON shows
  std::uint32_t points = 0;  ///< how many sizes to choose, if the experiment names none
  double sample_rate = 1;
  std::vector<double> targets{};  ///< hit ratios to find the frames for
};

struct Curves {
  Results results{};
  Words unanswered{};  ///< why, for each target that a failing policy left without an answer
};

/// Simulates each policy, or the default ones, over a range of sizes. Errors and interrupts are as
/// for run_experiment().
Curves run_curves(Experiment experiment, const CurveOptions& options);

}  // namespace poolbench
