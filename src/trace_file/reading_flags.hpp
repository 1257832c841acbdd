// For messages that give a command to paste.
#pragma once

#include "trace_file/format.hpp"

namespace poolbench {

/// Quoted, if a shell would otherwise change it.
std::string shell_word(const std::string& word);
/// The flags that say what a file's bytes mean.
Words reading_flags(const ReadOptions& options);

}  // namespace poolbench
