// Results as people read them.
#pragma once

#include <string>

#include "results/cell_result.hpp"

namespace poolbench {

enum class Markup : std::uint8_t { kPlain, kMarkdown };

/// For each trace, a row for each pool size and policy.
std::string render_comparison(const Results& results, Markup markup);
/// For each trace, hit ratios by pool size and policy, and the answers to --target.
std::string render_curves(const Results& results, Markup markup);
/// A row for each cell.
std::string render_csv(const Results& results);
/// A line for each failed cell, but one for all those of a trace that had too few frames.
Words failure_messages(const Results& results);

}  // namespace poolbench
