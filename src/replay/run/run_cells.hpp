#pragma once

#include <functional>
#include <vector>

#include "replay/cell.hpp"

namespace poolbench {

/// An outcome for each cell. A cell that fails does not stop the others.
///
/// `sim` cells are spread over the threads; `disk` cells run one at a time. Repeats are
/// interleaved, so that a drift in the machine's speed falls on every cell alike. A cell of a
/// policy in Python gets a process of its own, after the others.
std::vector<Outcome> run_cells(const std::vector<Cell>& cells, const Settings& settings);
/// The same, but it keeps no outcome: take(at, outcome) gets each as its cell ends, one at a time.
void run_cells(const std::vector<Cell>& cells, const Settings& settings,
               const std::function<void(std::size_t, const Outcome&)>& take);

}  // namespace poolbench
