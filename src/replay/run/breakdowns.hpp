// What `--by` adds to a cell. It takes a replay of its own, so that a timed one pays nothing.
#pragma once

#include "os/progress.hpp"
#include "replay/analysis/partitions.hpp"
#include "replay/cell.hpp"

namespace poolbench {

/// What breakdowns need to know of a trace, for all its cells. It lies in the spool.
struct TraceShape {
  Spooled<std::uint32_t> distances{};  ///< see reuse_distances()
  std::optional<PageRanges> ranges{};

  /// With only what those breakdowns need. Throws Interrupted.
  TraceShape(const Trace& trace, const EachBreakdown<bool>& wanted, std::uint32_t threads);
};

/// Fills in what the settings ask for. Throws PolicyError unless that adds up to the counters.
void add_breakdowns(Measurement& measured, const Cell& cell, const Settings& settings,
                    const Events& events, const TraceShape& shape, Progress& progress);

}  // namespace poolbench
