#include "trace/event_text.hpp"

#include <algorithm>

#include "trace/engine_words.hpp"

namespace poolbench {

std::string kind_words(EventKind kind) {
  constexpr std::array kActions{"", " pin", " unpin", " delete"};
  return std::string(kActions[static_cast<std::size_t>(kind.action())]) +
         (kind.is_write() ? " w" : "") + (kind.hint() == Hint::kHate ? " hate" : "");
}

const std::string& LineEndings::of(EventKind kind, const RingUse& ring) {
  std::string& ending = ring.id == 0 ? by_kind_[kind.bits()] : with_ring_;
  if (ending.empty() || ring.id != 0) ending = kind_words(kind) + engine_words(kind, ring) + '\n';
  return ending;
}

Words first_events(const Trace& trace) {
  constexpr std::size_t kShown = 8;
  ChunkReader reader;
  const Batch batch = reader.read(trace.events, 0);
  const PageKeys keys = trace.keys.load();
  Words events;
  for (std::size_t at = 0; at < std::min(kShown, batch.size()); ++at) {
    events.push_back(to_utf8(keys.label(batch.pages[at])) + kind_words(batch.kind(at)) +
                     engine_words(batch.kind(at), batch.ring(at)));
  }
  return events;
}

}  // namespace poolbench
