#pragma once

#include "cli/command.hpp"
#include "trace_file/read_trace.hpp"

namespace poolbench {

/// What follows a refusal's message: the file's first row, and a command that reads it.
/// `parsed` are the options of the command that was refused. Users' text is printable.
std::string refusal_advice(const RefusedTrace& refusal, const Options& parsed);

}  // namespace poolbench
