#pragma once

#include <string>

#include "trace/trace.hpp"

namespace poolbench {

/// As the text format writes it after the page: "", " w hate", " pin".
std::string kind_words(EventKind kind);

/// Enough to show how a file was read.
Words first_events(const Trace& trace);

}  // namespace poolbench
