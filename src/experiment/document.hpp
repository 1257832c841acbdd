// Builds results from what was run and measured.
#pragma once

#include "replay/analysis/lru_curve.hpp"
#include "replay/cell.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

/// Everything that comes before the cells.
Results new_results(const Words& command);

TraceSummary summary_of(const Trace& trace);
Json trace_json(const Trace& trace);
/// An even spread of the trace's references, for plotting.
void add_trace_sample(Results& results, const Trace& trace);
/// A whole number where the value is one, and "all" for infinity.
Json parameter_json(double value);

CellSettings cell_settings(const Cell& cell, const Settings& settings);
/// The outcome must have a measurement or an error.
CellResult cell_result(const Cell& cell, const Settings& settings, const Outcome& outcome);
/// Fills in `lru_frames_to_match`, unless the cell failed. The curve is of its trace and warm-up.
void add_lru_equivalent(CellResult& cell, const LruCurve& curve);

}  // namespace poolbench
