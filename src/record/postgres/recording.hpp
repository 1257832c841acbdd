#pragma once

#include <optional>
#include <string>

#include "base/words.hpp"

namespace poolbench::postgres {

struct RecordingPlan {
  std::string conninfo;
  std::string output;  ///< in the text format
  std::optional<double> seconds{};
  Words command{};
};

/// Records a running server until the time is up, the command ends or the user interrupts, and
/// tells the user how it went. Throws InputError if it cannot begin, with the remedy; and Error,
/// once the trace is written, if the command failed or the server went away.
void record(const RecordingPlan& plan);

}  // namespace poolbench::postgres
