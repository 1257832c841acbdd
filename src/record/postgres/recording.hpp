// The two ways to record a running PostgreSQL.
#pragma once

#include <optional>
#include <string>

#include "base/words.hpp"
#include "poolbench/error.hpp"

namespace poolbench::postgres {

struct RecordingPlan {
  std::string conninfo;
  std::string output;  ///< in the text format
  std::optional<double> seconds{};
  Words command{};
  double budget = 0;  ///< for polls: the share of one of the server's cores that they may take
};

// Each records until the time is up, the command ends or the user interrupts, and tells the user
// how it went. Each throws InputError if it cannot begin, with the remedy; and Error, once the
// trace is written, if the command failed or the server went away.

/// Every reference. Throws ProbesUnusable where polls might do instead.
void record_by_probes(const RecordingPlan& plan);
/// An estimate, through SQL alone.
void record_by_polls(const RecordingPlan& plan);

struct ProbesUnusable : InputError {
  using InputError::InputError;
};

}  // namespace poolbench::postgres
