#pragma once

#include "os/conveyor.hpp"
#include "os/threads.hpp"
#include "trace/trace.hpp"

namespace poolbench {

/// A trace's chunks for a kernel, in buffers of `room` pages so that it can look past their end.
/// Reading and checking them is a sixth of a quick kernel's time, so a spare thread may do it
/// ahead.
class ChunksInOrder {
 public:
  ChunksInOrder(const Events& events, std::size_t room, bool has_spare_thread)
      : events_(events), room_(room) {
    if (has_spare_thread && events.chunks() > 1) {
      thread_ = try_on_another_core([this] { read_all(); });
    }
  }
  ChunksInOrder(const ChunksInOrder&) = delete;
  ChunksInOrder& operator=(const ChunksInOrder&) = delete;
  ~ChunksInOrder() { conveyor_.close(); }

  [[nodiscard]] bool has_next() const { return taken_ < events_.chunks(); }

  /// The batch lasts until the next call.
  Batch next() {
    if (!thread_.joinable()) {
      read(taken_, current_);
    } else if (!conveyor_.receive(current_)) {
      conveyor_.throw_if_failed();
    }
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

  void read(std::size_t number, Chunk& chunk) const {
    chunk.pages.resize(room_);
    chunk.batch = {events_.pages.load(number, chunk.pages), events_.kinds.load(number, chunk.kinds),
                   events_.next_uses.load(number, chunk.next_uses)};
  }

  void read_all() try {
    Chunk chunk;
    for (std::size_t number = 0; number < events_.chunks(); ++number) {
      read(number, chunk);
      if (!conveyor_.send(chunk)) return;
    }
  } catch (...) {
    conveyor_.close(std::current_exception());
  }

  const Events& events_;
  std::size_t room_;
  std::size_t taken_ = 0;
  Chunk current_;
  Conveyor<Chunk> conveyor_;
  std::jthread thread_;  // last, so that it is joined first
};

}  // namespace poolbench
