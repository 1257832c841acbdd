#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <unordered_map>
#include <utility>

#include "poolbench/replacer.hpp"
#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

/// Frames in order of their last touch. O(1) amortised, and O(log frames) past pinned frames.
///
/// A touch appends to a ring, and leaves the frame's earlier entry there, stale. In a linked list
/// each victim leads to the next, one cache miss after another; here those misses overlap.
class RecencyLog {
 public:
  explicit RecencyLog(const Setup& setup)
      : frames_(setup.frames),
        size_(std::min<std::size_t>(std::size_t{frames_.size()} * 4 + kBlock, kSetAside)),
        ring_(size_),
        slots_(frames_.size(), kAbsent),
        stop_(size_) {}

  /// Makes the frame the newest, whether or not it is in the log.
  void touch(FrameId frame) {
    if (tail_ == stop_) [[unlikely]] {
      make_room();
    }
    ring_[tail_] = frame;
    slots_[frame] = static_cast<std::uint32_t>(tail_++);
  }

  void erase(FrameId frame) {
    slots_[frame] = kAbsent;
    set_aside_.erase(frame);
  }

  /// For use in evict(): removes the oldest unpinned frame. kNoFrame if there is none.
  FrameId take_oldest_unpinned() {
    if (!released_.empty()) [[unlikely]] {
      if (const FrameId frame = take_released(); frame != kNoFrame) return frame;
    }
    for (;;) {
      if (next_ == found_) [[unlikely]] {
        if (!find_oldest()) return kNoFrame;
      }
      const auto [frame, slot] = oldest_[next_++];
      if (slots_[frame] != slot) [[unlikely]] {
        continue;
      }
      slots_[frame] = kAbsent;
      if (!frames_.pinned(frame)) [[likely]] {
        return frame;
      }
      set_aside(frame);
    }
  }

  /// The policy must pass on every call of its own set_evictable().
  void set_evictable(FrameId frame, bool evictable) {
    if (evictable && !set_aside_.empty()) [[unlikely]] {
      release(frame);
    }
  }

  void prefetch(FrameId frame) const { slots_.prefetch(frame); }

 private:
  struct Entry {
    FrameId frame;
    std::uint32_t slot;
  };
  static constexpr std::uint32_t kAbsent = UINT32_MAX;
  static constexpr std::uint32_t kSetAside = UINT32_MAX - 1;
  static constexpr std::size_t kBlock = 128;

  [[nodiscard]] std::size_t after(std::size_t slot) const {
    return slot + 1 == size_ ? 0 : slot + 1;
  }

  // Staleness is hard to predict, so every entry is stored, but only a live one is counted.
  [[gnu::noinline]] bool find_oldest() {
    std::size_t found = 0;
    while (found == 0) {
      room_ += std::exchange(scanned_, 0);
      const std::size_t entries = size_ - room_ - (stop_ - tail_);
      if (entries == 0) return false;
      if (head_ == size_) head_ = 0;
      scanned_ = std::min({kBlock, entries, size_ - head_});
#pragma GCC unroll 4
      for (std::size_t slot = head_; slot < head_ + scanned_; ++slot) {
        const FrameId frame = ring_[slot];
        oldest_[found] = {frame, static_cast<std::uint32_t>(slot)};
        found += slots_[frame] == static_cast<std::uint32_t>(slot) ? 1 : 0;
      }
      head_ += scanned_;
    }
    for (std::size_t at = 0; at < found; ++at)
      prefetch_element(frames_.data(), index(oldest_[at].frame));
    next_ = 0;
    found_ = found;
    return true;
  }

  [[gnu::noinline]] void make_room() {
    if (tail_ == size_) tail_ = 0;
    if (room_ == 0) compact();
    stop_ = std::min(tail_ + room_, size_);
    room_ -= stop_ - tail_;
  }

  // Drops the stale entries of a full ring, whose oldest is where the tail has come round to.
  void compact() {
    std::size_t from = tail_;
    std::size_t to = tail_;
    for (std::size_t step = 0; step < size_; ++step, from = after(from)) {
      const FrameId frame = ring_[from];
      ring_[to] = frame;
      to += slots_[frame] == from ? 1 : 0;
      to = to == size_ ? 0 : to;
    }
    head_ = tail_;
    room_ = size_;
    next_ = found_ = scanned_ = 0;
    for (; tail_ != to; tail_ = after(tail_), --room_) {
      slots_[ring_[tail_]] = static_cast<std::uint32_t>(tail_);
    }
  }

  [[gnu::noinline]] void set_aside(FrameId frame) {
    slots_[frame] = kSetAside;
    set_aside_[frame] = set_aside_count_++;
  }

  [[gnu::noinline]] void release(FrameId frame) {
    const auto found = set_aside_.find(frame);
    if (found == set_aside_.end()) return;
    if (slots_[frame] == kSetAside) released_[found->second] = frame;
    set_aside_.erase(found);
  }

  // Frames are set aside only while released_ is empty, so a stale entry there cannot be mistaken
  // for a frame that was set aside again.
  [[gnu::noinline]] FrameId take_released() {
    while (!released_.empty()) {
      const auto [age, frame] = *released_.begin();
      released_.erase(released_.begin());
      if (slots_[frame] != kSetAside) continue;
      if (frames_.pinned(frame)) {
        set_aside_[frame] = age;
        continue;
      }
      slots_[frame] = kAbsent;
      return frame;
    }
    return kNoFrame;
  }

  FrameView frames_;
  std::size_t size_;
  FlatArray<FrameId> ring_;
  FrameArray<std::uint32_t> slots_;  // where in the ring each frame's live entry is
  std::size_t head_ = 0;
  std::size_t tail_ = 0;
  std::size_t stop_;      // the slots from the tail to here are free
  std::size_t room_ = 0;  // how many more slots are free after stop_, round the ring

  // The entries that were live in the `scanned_` slots before the head, which are not yet free.
  std::array<Entry, kBlock> oldest_{};
  std::size_t scanned_ = 0;
  std::size_t next_ = 0;
  std::size_t found_ = 0;

  // Frames that were pinned when their turn came, numbered by age, and those released since.
  std::unordered_map<FrameId, std::uint64_t> set_aside_;
  std::map<std::uint64_t, FrameId> released_;
  std::uint64_t set_aside_count_ = 0;
};

}  // namespace poolbench
