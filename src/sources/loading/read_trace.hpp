#pragma once

#include <optional>

#include "sources/toolkit/format.hpp"

namespace poolbench {

/// Options with which the start of a refused file was then read, and what they made of it.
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
  std::vector<ReadReport::Column> first_row;  ///< empty unless the trouble is what it means
  std::optional<Remedy> remedy;
  Words other_formats;  ///< that it has the shape of
};

/// Throws InputError, mostly RefusedTrace, that names the file, the line or offset, and the cause.
Trace read_trace(Input& input, const ReadOptions& options);

// For messages that give a command to paste.

/// Quoted, if a shell would otherwise change it.
std::string shell_word(const std::string& word);
/// The flags that say what a file's bytes mean.
Words reading_flags(const ReadOptions& options);

}  // namespace poolbench
