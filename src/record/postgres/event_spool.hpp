#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "base/events.hpp"
#include "base/file.hpp"

namespace poolbench::postgres {

/// A block of one of the recording's volumes.
struct Page {
  std::uint32_t volume = 0;
  std::uint32_t block = 0;

  bool operator==(const Page&) const = default;
};

struct RecordedEvent {
  Page page{};
  RingUse ring{};
  EventKind kind{};
};

/// Keeps a recording's events, compressed, in a file that has no name. Throws IoError.
class EventSpool {
 public:
  EventSpool();

  void append(const RecordedEvent& event);
  void for_each(const std::function<void(const RecordedEvent&)>& visit) const;

 private:
  void store_block();

  File file_;
  std::uint64_t size_ = 0;
  std::vector<RecordedEvent> block_;
  std::vector<std::byte> packed_;
};

}  // namespace poolbench::postgres
