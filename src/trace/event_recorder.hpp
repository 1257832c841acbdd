#pragma once

#include <thread>
#include <vector>

#include "os/conveyor.hpp"
#include "trace/census.hpp"
#include "trace/keyed_events.hpp"
#include "trace/renumbering.hpp"

namespace poolbench {

/// Renumbers, counts and stores events. The work moves to another core once the trace proves long.
class EventRecorder {
 public:
  EventRecorder() = default;
  EventRecorder(const EventRecorder&) = delete;
  EventRecorder& operator=(const EventRecorder&) = delete;
  ~EventRecorder();

  /// Takes the events, and may leave a used buffer in their place. An error that it throws may come
  /// from the events of an earlier call.
  void append(KeyedEvents& events);
  /// Returns the trace without its keys, which are put in `keys`.
  Trace finish(FlatArray<std::uint64_t>& keys);

 private:
  void record_all_that_come();
  void record(const KeyedEvents& events);
  void record_range(const KeyedEvents& events, std::size_t first, std::size_t end);
  void store_chunk();

  Events events_;
  Renumbering renumbering_;
  Census census_;
  std::vector<PageId> pages_;
  std::vector<EventKind> kinds_;
  std::vector<RingUse> rings_;  // empty unless an event of this chunk uses a ring
  std::size_t filled_ = 0;
  std::uint64_t needless_deletes_ = 0;

  std::uint64_t appends_ = 0;
  Conveyor<KeyedEvents> conveyor_;
  std::jthread thread_;  // declared last, so that it is joined before its data is destroyed
};

}  // namespace poolbench
