#pragma once

#include <optional>

#include "trace_file/format.hpp"

namespace poolbench {

/// Options with which the start of a refused file was then read, and what they made of it.
struct Advice {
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
  std::optional<Advice> advice;
  Words other_formats;  ///< that it has the shape of
};

/// Throws InputError, mostly RefusedTrace, that names the file, the line or offset, and the cause.
Trace read_trace(Input& input, const ReadOptions& options);

}  // namespace poolbench
