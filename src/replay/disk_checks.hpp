#pragma once

#include <vector>

#include "replay/cell.hpp"

namespace poolbench {

/// Before any disk cell runs: throws InputError if the data folder or the memory cannot serve,
/// and notes I/O that will not be direct, and work that will take over a minute.
/// Returns the settings with what it found out about the folder.
[[nodiscard]] Settings checked_for_disk(const std::vector<Cell>& cells, Settings settings);

}  // namespace poolbench
