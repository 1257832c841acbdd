#pragma once

#include "input/input.hpp"
#include "trace/trace_builder.hpp"

namespace poolbench {

/// The text format's fast path. It takes buffered lines while they are a decimal number and the
/// usual words for a reference, and leaves any other line to the general parser.
void read_plain_lines(Input& input, TraceBuilder& trace);

}  // namespace poolbench
