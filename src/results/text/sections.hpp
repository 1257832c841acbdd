// What the tables of results have in common.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "base/text_grid.hpp"
#include "results/text/render.hpp"

namespace poolbench {

using Runs = std::vector<const CellResult*>;

/// The cells, grouped by key_of(cell), in order of first appearance.
template <class KeyOf>
std::vector<Runs> grouped_by(const Runs& cells, KeyOf key_of) {
  return groups_of(cells, [&](const CellResult* cell) { return key_of(*cell); });
}
Runs runs_of(const Results& results);
/// And by seed.
std::vector<Runs> runs_by_trace(const Results& results);
bool has_several_seeds(const Results& results);

/// The spec, and whether it is given hints that read the future.
std::string policy_label(const CellResult& cell);

/// The trace's name and size, and the settings that are not the usual ones.
std::string trace_heading(const Runs& cells, bool names_seed, Markup markup);
/// What `--by` found in those cells, if anything.
std::string shares_text(const Runs& cells, Markup markup);
/// Where more frames gave a policy more misses, in the cells of one trace.
std::string anomalies_text(const Runs& cells, Markup markup);
bool has_noise(const Runs& cells);
/// For a table's row.
std::string failure_text(const CellResult& cell);
/// For the cells of one trace, which were run under load.
std::string loads_grid(const Runs& trace, Markup markup);
Words loads_legend(const Results& results);
/// For each trace, how the hit ratios spread over the seeds.
std::string seeds_text(const Results& results, Markup markup);
/// A line that stands above a table.
std::string heading_text(const std::string& title, Markup markup);
std::string grid_text(const TextGrid& grid, Markup markup);
std::string paragraph(const Words& lines, Markup markup);

}  // namespace poolbench
