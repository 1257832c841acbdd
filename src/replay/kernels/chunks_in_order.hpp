#pragma once

#include "os/made_ahead.hpp"
#include "trace/trace.hpp"

namespace poolbench {

/// A trace's chunks for a kernel, in buffers of `room` pages so that it can look past their end.
/// Reading and checking them is a sixth of a quick kernel's time, so a spare thread may do it
/// ahead.
class ChunksInOrder {
 public:
  ChunksInOrder(const Events& events, std::size_t room, bool has_spare_thread)
      : events_(events), room_(room) {
    if (has_spare_thread && events.chunks() > 1) ahead_.run_ahead();
  }

  [[nodiscard]] bool has_next() const { return taken_ < events_.chunks(); }

  /// The batch lasts until the next call.
  Batch next() {
    ahead_.next(current_);
    ++taken_;
    return current_.batch;
  }

 private:
  struct Chunk {
    std::vector<PageId> pages;
    std::vector<EventKind> kinds;
    std::vector<std::uint32_t> next_uses;
    Batch batch;
  };

  bool read(Chunk& chunk) {
    const std::size_t number = read_++;
    chunk.pages.resize(room_);
    chunk.batch = {events_.pages.load(number, chunk.pages), events_.kinds.load(number, chunk.kinds),
                   events_.next_uses.load(number, chunk.next_uses)};
    return read_ < events_.chunks();
  }

  const Events& events_;
  std::size_t room_;
  std::size_t read_ = 0;
  std::size_t taken_ = 0;
  Chunk current_;
  MadeAhead<Chunk> ahead_{[this](Chunk& chunk) { return read(chunk); }};
};

}  // namespace poolbench
