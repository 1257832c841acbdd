#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "base/events.hpp"
#include "base/file.hpp"
#include "record/postgres/volumes.hpp"
#include "trace/facts.hpp"

namespace poolbench::postgres {

struct RecordedEvent {
  Page page{};
  RingUse ring{};
  EventKind kind{};
};

/// Keeps a recording's events, compressed, in a file that has no name. Once that takes no more,
/// they stay in memory, and the recording should end.
class EventSpool {
 public:
  EventSpool();

  void append(const RecordedEvent& event);
  void for_each(const std::function<void(const RecordedEvent&)>& visit) const;
  /// Why the file takes no more, or nothing.
  [[nodiscard]] const std::string& failure() const { return failure_; }

 private:
  void store_block();

  File file_;
  std::uint64_t size_ = 0;
  std::vector<RecordedEvent> block_;
  std::vector<std::byte> packed_;
  std::string failure_;
};

/// In the text format, straight from the spool, so that it takes no memory for each page.
void write_recording(const std::string& path, const Facts& facts, const Volumes& volumes,
                     const EventSpool& spool,
                     const std::function<bool(const RecordedEvent&)>& is_left_out = {});

}  // namespace poolbench::postgres
