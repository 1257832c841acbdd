#pragma once

#include "experiment/experiment.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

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
