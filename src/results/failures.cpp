#include "results/failures.hpp"

#include <fmt/format.h>

#include "results/sections.hpp"

namespace poolbench {

Words failure_messages(const Json& results) {
  Words messages;
  for (const Runs& trace : runs_by_trace(results)) {
    const std::string name = trace.front()->at("trace").at("name");
    Runs too_small;
    for (const Json* run : trace) {
      if (!run->contains("error")) continue;
      if (run->contains("frames_needed")) {
        too_small.push_back(run);
      } else {
        messages.push_back(fmt::format("{}, {}: {}", name, counted(run->at("frames"), "frame"),
                                       run->at("error").get<std::string>()));
      }
    }
    if (too_small.empty()) continue;
    messages.push_back(fmt::format("{}: every frame is pinned in {}; this trace needs at least {}",
                                   name, counted(too_small.size(), "cell"),
                                   counted(too_small.front()->at("frames_needed"), "frame")));
  }
  return messages;
}

}  // namespace poolbench
