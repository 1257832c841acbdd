#pragma once

#include "trace_file/probe.hpp"

namespace poolbench {

/// Throws InputError, with the remedy, for a kind of file that is known and is not read.
void refuse_foreign_file(const Probe& probe);

/// For text that no format is sure of, and that is no table either; otherwise null.
const char* foreign_text_remedy(const Probe& probe);

}  // namespace poolbench
