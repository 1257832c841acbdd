// A comparison as people and programs read it.
#pragma once

#include "answers/gate/comparison.hpp"
#include "results/text/render.hpp"

namespace poolbench {

/// The outcome, the totals, the warnings, and a row for each finding that is not "same", or for
/// all.
std::string render_gate_text(const Comparison& comparison, Markup markup, bool shows_all);
/// A test case for each finding, and for each total that has a limit.
std::string render_gate_junit(const Comparison& comparison);
std::string render_gate_json(const Comparison& comparison);

/// "misses 10 -> 12 (+20.00%); write-backs 3 (2 + 1); time 1.0 ms -> 1.1 ms (+10.0%)"
std::string measurements_text(const Finding& finding);
/// "+1.25%", or "from 0"
std::string change_text(const CountChange& change);
/// "total misses: 1,000 -> 1,004 (+0.40%), within the limit of 1,005"
std::string total_text(const Total& total);
/// What that figure hides, a line for each thing.
Words behind_total(const Total& total);

}  // namespace poolbench
