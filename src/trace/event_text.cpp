#include "trace/event_text.hpp"

#include <algorithm>
#include <array>

namespace poolbench {

std::string kind_words(EventKind kind) {
  constexpr std::array kActions{"", " pin", " unpin", " delete"};
  return std::string(kActions[static_cast<std::size_t>(kind.action())]) +
         (kind.is_write() ? " w" : "") + (kind.hint() == Hint::kHate ? " hate" : "");
}

Words first_events(const Trace& trace) {
  constexpr std::size_t kShown = 8;
  ChunkReader reader;
  const Batch batch = reader.read(trace.events, 0);
  Words events;
  for (std::size_t at = 0; at < std::min(kShown, batch.size()); ++at) {
    events.push_back(to_utf8(trace.label(batch.pages[at])) + kind_words(batch.kind(at)));
  }
  return events;
}

}  // namespace poolbench
