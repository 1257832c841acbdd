// Counts for each page. They take a replay of their own, so that a timed one pays nothing.
#pragma once

#include <functional>

#include "os/progress.hpp"
#include "replay/cell.hpp"

namespace poolbench {

/// After the warm-up.
struct PageTally {
  std::uint64_t references = 0;
  std::uint64_t misses = 0;
  std::uint64_t write_backs = 0;  ///< with the final flush
  std::uint64_t remade = 0;       ///< later misses that made the page anew, and so read nothing
  bool missed_first = false;
};

/// Replays cells of one policy in `sim`, and calls take(at, pages) for each, perhaps on several
/// threads at once. Throws as a replay does, and Interrupted.
void tally_cells(const std::vector<Cell>& cells, const Settings& settings, Progress& progress,
                 const std::function<void(std::size_t, const FlatArray<PageTally>&)>& take);

/// Fills in what the settings ask for. Throws PolicyError unless that adds up to the counters.
void add_breakdowns(Measurement& measured, const Cell& cell, const Settings& settings,
                    const Events& events, Progress& progress);

}  // namespace poolbench
