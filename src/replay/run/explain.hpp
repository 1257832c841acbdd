// The story of a replay, event by event.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "replay/cell.hpp"

namespace poolbench {

struct Explanation {
  bool is_csv = false;       ///< a row for each reference, under one header
  bool shows_state = false;  ///< the policy's own, where it offers that
  // The references to tell of, from 1.
  std::uint64_t first = 1;
  std::uint64_t last = kNever;
};

/// Replays each cell in `sim`, with a line for each event: hit or miss, the victim, and the pool.
/// `write` may be called in a forked process, so it must keep no buffer.
void explain(const std::vector<Cell>& cells, const Settings& settings, const Explanation& wishes,
             const std::function<void(std::string_view)>& write);

}  // namespace poolbench
