#pragma once

#include <optional>
#include <vector>

#include "replay/cell.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

/// For each cell, its result, if it has ended.
using CellSlots = std::vector<std::optional<CellResult>>;

/// The cells' finished results in the file. A missing file has none.
/// Throws InputError if replacing the file would lose a result, or would mix two builds.
CellSlots finished_cells(const std::string& path, const std::vector<Cell>& cells,
                         const Settings& settings, const Json& tool);

}  // namespace poolbench
