#include "trace/event_recorder.hpp"

#include <algorithm>
#include <utility>

#include "os/threads.hpp"

namespace poolbench {

EventRecorder::~EventRecorder() { conveyor_.close(); }

void EventRecorder::append(KeyedEvents& events) {
  constexpr std::uint64_t kAppendsAlone = 3;
  if (appends_++ == kAppendsAlone) {
    thread_ = try_on_another_core([this] { record_all_that_come(); });
  }
  if (!thread_.joinable()) return record(events);
  if (!conveyor_.send(events)) conveyor_.throw_if_failed();
}

void EventRecorder::record_all_that_come() try {
  for (KeyedEvents events; conveyor_.receive(events);) record(events);
} catch (...) {
  conveyor_.close(std::current_exception());
}

// Drops a delete of a page that was never used: it does nothing, but would add a distinct page.
void EventRecorder::record(const KeyedEvents& events) {
  std::size_t first = 0;
  for (std::size_t at = 0; events.has_deletes && at < events.size; ++at) {
    if (events.kinds[at].action() != Action::kDelete) continue;
    record_range(events, first, at);
    const bool is_needless = !renumbering_.knows(events.keys[at]);
    needless_deletes_ += is_needless ? 1 : 0;
    first = is_needless ? at + 1 : at;
  }
  record_range(events, first, events.size);
}

void EventRecorder::record_range(const KeyedEvents& events, std::size_t first, std::size_t end) {
  constexpr std::size_t kMostAtOnce = 4096;  // renumbering makes room as if every key were new
  while (first != end) {
    const std::size_t count = std::min({end - first, kChunkEvents - filled_, kMostAtOnce});
    pages_.resize(std::max(pages_.size(), filled_ + count));
    kinds_.resize(pages_.size());
    renumbering_.translate({&events.keys[first], count}, &pages_[filled_]);
    std::copy_n(&events.kinds[first], count, &kinds_[filled_]);
    if (!events.rings.empty()) {
      const std::span<const RingUse> rings(&events.rings[first], count);
      if (std::ranges::any_of(rings, [](const RingUse& ring) { return ring.id != 0; })) {
        rings_.resize(filled_ + count);
        std::ranges::copy(rings, &rings_[filled_]);
      }
    }
    first += count;
    filled_ += count;
    if (filled_ == kChunkEvents) store_chunk();
  }
}

void EventRecorder::store_chunk() {
  if (!rings_.empty()) rings_.resize(filled_);
  const Batch chunk = Batch{pages_, kinds_, {}, rings_}.slice(0, std::exchange(filled_, 0));
  const std::size_t number = events_.chunks();
  const unsigned bits = chunk.kind_bits();
  census_.add(chunk, bits);
  events_.pages.store(number, chunk.pages);
  if (bits != 0) events_.kinds.store(number, chunk.kinds);
  if (!rings_.empty()) events_.rings.store(number, chunk.rings);
  rings_.clear();
}

Trace EventRecorder::finish(FlatArray<std::uint64_t>& keys) {
  conveyor_.close();
  if (thread_.joinable()) thread_.join();
  conveyor_.throw_if_failed();
  if (filled_ != 0) store_chunk();
  Trace trace = census_.finish();
  trace.events = std::move(events_);
  if (needless_deletes_ != 0) trace.report.skipped["needless delete"] = needless_deletes_;
  keys = renumbering_.take_keys();
  return trace;
}

}  // namespace poolbench
