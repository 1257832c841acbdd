#pragma once

#include "replay/cell.hpp"

namespace poolbench {

/// The kinds of the cell's events, with hints from that source. Only the oracle's depend on more
/// than the cell's trace.
Spooled<EventKind> hinted_kinds(const Cell& cell, HintSource source);
/// The kinds of the events, with each hint flipped by that chance.
Spooled<EventKind> noisy_kinds(const Events& events, double noise, std::uint64_t seed);

/// The trace's digest ignores page numbers, on which scan hints depend. This covers those hints.
std::string digest_of_scan_hints(const Trace& trace);

/// Whether the source hates no page of the trace, at any size.
bool is_all_loved(const Trace& trace, HintSource source);

}  // namespace poolbench
