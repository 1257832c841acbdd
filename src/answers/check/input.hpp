#pragma once

#include "answers/check/script.hpp"
#include "trace/trace.hpp"

namespace poolbench {

/// A user's trace, in a pool with enough frames for its pins.
struct CheckTrace {
  const Trace* trace = nullptr;
  std::uint32_t frames = 0;
};

/// A script or a trace, as each policy of a check is to see it.
struct CheckInput {
  CheckInput(const CheckSubject& subject, const CheckScript& script);
  CheckInput(const CheckSubject& subject, const CheckTrace& checked);

  std::uint32_t frames = 0;
  std::uint32_t pages = 0;
  bool is_script = false;
  Events for_policy;
  Events for_against;
  std::optional<Events> for_opt;  ///< set only where no policy can have fewer misses than opt
};

}  // namespace poolbench
