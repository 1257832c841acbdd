#pragma once

#include "base/words.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

/// A line for each failed cell, but one for all those of a trace that had too few frames.
Words failure_messages(const Results& results);

}  // namespace poolbench
