// Reads a trace file. If the file is refused, the error carries options that would work, if any.
#pragma once

#include <optional>

#include "sources/toolkit/format.hpp"

namespace poolbench {

/// Options that did read the start of a refused file, and the result of that trial. Options with
/// blanks have had no trial.
struct Remedy {
  ReadOptions options;
  ReadReport report;
  std::string format;
  Words first_events;
};

/// A file that cannot be read as it was asked for.
struct RefusedTrace : InputError {
  using InputError::InputError;

  std::string file;
  ReadOptions asked;
  std::vector<ReadReport::Column> first_row;  ///< set only if the columns' meaning is in doubt
  std::optional<Remedy> remedy;
  Words other_formats;  ///< the other formats that the file could be
};

/// Throws InputError, mostly RefusedTrace, that names the file, the line or offset, and the cause.
Trace read_trace(Input& input, const ReadOptions& options);

/// The word for a command to paste, quoted if a shell would otherwise change it.
std::string shell_word(const std::string& word);
/// The flags that say what a file's bytes mean.
Words reading_flags(const ReadOptions& options);

}  // namespace poolbench
