// What one thread has done without the policy's latch, kept for whoever takes the latch next.
// The batching is that of BP-Wrapper (Ding, Jiang and Zhang, ICDE 2009).
#pragma once

#include <array>
#include <atomic>
#include <cassert>
#include <cstdint>

#include "poolbench/detail/pool_interface.hpp"

namespace poolbench::detail {

/// Threads beyond these have no lane, and take the latch for every hit.
inline constexpr std::uint32_t kMostLanes = 1024;

inline thread_local constinit std::uint32_t this_threads_lane = UINT32_MAX;
/// Sets this_threads_lane to a number that no living thread has, or to kMostLanes.
void number_this_thread();

struct LaneEvent {
  PageId page;
  bool is_unpin;
  bool is_write;
  Hint hint;
  bool has_details;  ///< a next use or a ring, which only a replay gives; they are kept apart
};

class Lane {
 public:
  static constexpr std::uint32_t kEvents = 1024;
  static constexpr std::uint8_t kSlots = 8;

  Lane() {
    for (std::atomic<PageId>& slot : held) slot.store(kNoPage, std::memory_order_relaxed);
  }

  [[nodiscard]] std::uint32_t waiting() const {
    return tail_.load(std::memory_order_relaxed) - head_.load(std::memory_order_acquire);
  }

  // For the lane's own thread.
  void count_hit() { hits_.store(hits() + 1, std::memory_order_relaxed); }
  void push(const Request& request, bool is_unpin) {
    assert(waiting() < kEvents);
    const std::uint32_t tail = tail_.load(std::memory_order_relaxed);
    const bool has_details = request.next_use != kNever || request.is_held ||
                             request.ring.id != 0 || request.logging != Logging::kUnknown;
    events_[tail % kEvents] = {request.page, is_unpin, request.is_write, request.hint, has_details};
    if (has_details) details_[tail % kEvents] = request;
    tail_.store(tail + 1, std::memory_order_release);
  }
  /// kSlots if all are taken.
  [[nodiscard]] std::uint8_t free_slot() const {
    std::uint8_t slot = 0;
    while (slot < kSlots && held[slot].load(std::memory_order_relaxed) != kNoPage) ++slot;
    return slot;
  }

  // For the thread that has the latch.
  [[nodiscard]] std::uint64_t hits() const { return hits_.load(std::memory_order_relaxed); }
  /// Fills `pages` with those of the waiting pins, and gives how many.
  std::size_t peek(std::span<PageId, kEvents> pages) const {
    const std::uint32_t tail = tail_.load(std::memory_order_acquire);
    std::size_t count = 0;
    for (std::uint32_t at = head_.load(std::memory_order_relaxed); at != tail; ++at) {
      if (!events_[at % kEvents].is_unpin) pages[count++] = events_[at % kEvents].page;
    }
    return count;
  }
  /// Calls take(request, pins, unpins), with both true for a page that was let go at once. It must
  /// not throw.
  template <class Take>
  void drain(Take take) {
    const std::uint32_t tail = tail_.load(std::memory_order_acquire);
    std::uint32_t at = head_.load(std::memory_order_relaxed);
    if (at == tail) return;
    while (at != tail) {
      const std::uint32_t place = at++ % kEvents;
      const LaneEvent& event = events_[place];
      const bool is_whole = !event.is_unpin && at != tail && ends(event, events_[at % kEvents]);
      at += is_whole ? 1 : 0;
      take(event.has_details ? details_[place] : Request{event.page, event.is_write, event.hint},
           !event.is_unpin, event.is_unpin || is_whole);
    }
    head_.store(tail, std::memory_order_release);
  }

  /// With Latching::kNone there are no events, and these are the pages that the thread holds.
  alignas(64) std::array<std::atomic<PageId>, kSlots> held;

 private:
  static bool ends(const LaneEvent& pin, const LaneEvent& next) {
    return next.is_unpin && next.page == pin.page && next.hint == pin.hint;
  }

  std::atomic<std::uint64_t> hits_{0};
  std::atomic<std::uint32_t> tail_{0};
  std::atomic<std::uint32_t> head_{0};
  alignas(64) std::array<LaneEvent, kEvents> events_{};
  std::array<Request, kEvents> details_;
};

}  // namespace poolbench::detail
