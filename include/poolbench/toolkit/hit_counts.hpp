#pragma once

#include <atomic>
#include <cstdint>

#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

/// A small count for each frame, which a hit raises up to a cap.
///
/// A built-in policy whose hits do nothing else may say so, with
///
///     HitCounts* hit_counts();  // null if its hits change nothing at all
///
/// A ConcurrentPool then raises the count itself, with no latch, and leaves out the calls for that
/// reference. So a count may rise at any moment, and such a hit does not advance Access::time.
class HitCounts {
 public:
  HitCounts(const Setup& setup, std::uint8_t cap) : counts_(setup.frames.size()), cap_(cap) {}

  [[nodiscard]] std::uint8_t get(FrameId frame) const {
    return counts_[index(frame)].load(std::memory_order_relaxed);
  }
  void set(FrameId frame, std::uint8_t count) {
    counts_[index(frame)].store(count, std::memory_order_relaxed);
  }
  /// Adds 1 unless the count is at the cap, without a branch.
  void raise(FrameId frame) {
    const std::uint8_t count = get(frame);
    set(frame, count + (count < cap_ ? 1 : 0));
  }
  /// Like raise(), but writes nothing at the cap, so that cores can share a hot page's cache line.
  void raise_shared(FrameId frame) {
    if (const std::uint8_t count = get(frame); count < cap_) set(frame, count + 1);
  }
  /// Subtracts 1, or returns false if the count is already 0.
  bool lower(FrameId frame) {
    const std::uint8_t count = get(frame);
    if (count != 0) set(frame, count - 1);
    return count != 0;
  }
  void prefetch(FrameId frame) const { prefetch_element(counts_, index(frame)); }

 private:
  FlatArray<std::atomic<std::uint8_t>> counts_;
  std::uint8_t cap_;
};

}  // namespace poolbench
