// The small form of a baseline: a sorted line for each cell, with its counts and what decides them.
// schema/baseline.schema.json describes it.
#pragma once

#include "answers/gate/side.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

/// Cuts each trace's path to its file name, with only the folders that tell it from the others.
void shorten_trace_names(std::vector<CellResult>& cells);

/// No cell may have failed.
std::string small_baseline_text(std::vector<CellResult> cells);

/// Fills in only the fields that the form holds. Throws InputError.
std::vector<CellResult> small_baseline_cells(const Json& document, const std::string& path);

// Making the current results the baseline.

/// Why those results cannot become a baseline, or nothing if they can.
std::string why_not_acceptable(const GateSide& current);

/// The sides for --accept; a baseline that does not exist yet is empty. Throws InputError if the
/// results are not whole, or if the file to be replaced is not known to be a baseline.
GateSides read_sides_to_accept(const std::string& baseline_path, const std::string& current_path);

}  // namespace poolbench
