#pragma once

#include <string>

#include "results/cell_result.hpp"

namespace poolbench {

/// What no replay could have given, in a cell that has its counts. Empty if there is nothing.
std::string contradiction_in(const CellResult& cell);

}  // namespace poolbench
