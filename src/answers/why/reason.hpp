// From the figures of `run --why` to a cause, or to none.
#pragma once

#include "results/text/render.hpp"

namespace poolbench {

/// Fills in `cause`, `reason` and `place`. `cell` is the better policy's.
void give_reason(Why& why, const CellResult& cell);

/// A screen for each cell that has a `why`.
std::string render_why(const Results& results, Markup markup);

/// "reuse distances of 1x to 4x the pool"
std::string part_words(const WhyPart& part);

double share_of_difference(const WhyPart& part, const Why& why);

}  // namespace poolbench
