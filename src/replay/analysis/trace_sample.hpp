#pragma once

#include "trace/trace.hpp"

namespace poolbench {

/// Some references, for a picture of the trace.
struct SampledReferences {
  std::vector<std::uint64_t> times;
  std::vector<std::uint64_t> ranks;  ///< how many of the trace's keys are below the page's
  std::vector<int> writes;
};

/// One from each stretch of the trace, chosen at random so that no period aliases.
SampledReferences sample_references(const Trace& trace);

}  // namespace poolbench
