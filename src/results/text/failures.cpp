
#include <fmt/format.h>

#include <set>

#include "base/wording.hpp"
#include "results/text/sections.hpp"

namespace poolbench {

Words failure_messages(const Results& results) {
  Words messages;
  std::set<std::string> tracebacks;  // each is shown once
  for (const Runs& trace : runs_by_trace(results)) {
    const std::string& name = trace.front()->trace.name;
    std::vector<std::uint64_t> needs;
    for (const CellResult* cell : trace) {
      if (!cell->error) continue;
      if (cell->frames_needed) {
        needs.push_back(*cell->frames_needed);
      } else {
        std::string error = *cell->error;
        const std::size_t end = error.find("\n  ");
        if (end != std::string::npos && !tracebacks.insert(error.substr(end)).second)
          error.resize(end);
        messages.push_back(fmt::format("{}, {}: {}", name, counted(cell->frames, "frame"), error));
      }
    }
    if (needs.empty()) continue;
    messages.push_back(fmt::format("{}: every frame is pinned in {}; this trace needs at least {}",
                                   name, counted(needs.size(), "cell"),
                                   counted(needs.front(), "frame")));
  }
  return messages;
}

}  // namespace poolbench
