#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <unordered_map>

#include "poolbench/replacer.hpp"
#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

/// `Count` index-linked lists of frames, each from oldest to newest. A frame is in at most one.
template <std::size_t Count = 1>
class FrameQueues {
 public:
  explicit FrameQueues(const Setup& setup)
      : frames_(setup.frames),
        links_(frames_.size() + Count),
        queue_(Count > 1 ? frames_.size() : 0) {
    for (std::size_t queue = 0; queue < Count; ++queue) {
      links_[anchor(queue)] = {anchor(queue), anchor(queue)};
      last_passed_[queue] = anchor(queue);
    }
  }

  /// Adds the frame as the newest.
  void push(FrameId frame, std::size_t queue = 0) {
    link(frame, queue, links_[anchor(queue)].older, anchor(queue));
  }

  /// Adds the frame as the oldest.
  void push_oldest(FrameId frame, std::size_t queue = 0) {
    while (last_passed_[queue] != anchor(queue)) forget_passed(last_passed_[queue]);
    link(frame, queue, anchor(queue), links_[anchor(queue)].newer);
  }

  void erase(FrameId frame) {
    if (!passed_.empty()) [[unlikely]] {
      forget_passed(frame);
    }
    // The links are loaded singly: one wide load would stall on a recent store to either of them.
    const FrameId older = links_[frame].older;
    const FrameId newer = links_[frame].newer;
    links_[older].newer = newer;
    links_[newer].older = older;
    --size_[queue_of(frame)];
  }

  /// Makes a queued frame the newest of `queue`.
  void move(FrameId frame, std::size_t queue = 0) {
    erase(frame);
    push(frame, queue);
  }

  [[nodiscard]] std::size_t size(std::size_t queue = 0) const { return size_[queue]; }
  /// The queue that the frame is in, or was last in.
  [[nodiscard]] std::size_t queue_of(FrameId frame) const {
    return Count > 1 ? static_cast<std::size_t>(queue_[frame]) : 0;
  }

  // These give kNoFrame when there is none.
  [[nodiscard]] FrameId oldest(std::size_t queue = 0) const { return newer(anchor(queue)); }
  [[nodiscard]] FrameId newest(std::size_t queue = 0) const {
    return real(links_[anchor(queue)].older);
  }
  [[nodiscard]] FrameId newer(FrameId frame) const { return real(links_[frame].newer); }
  /// Oldest first.
  [[nodiscard]] std::vector<PageId> pages(std::size_t queue = 0) const {
    std::vector<PageId> found;
    for (FrameId at = oldest(queue); at != kNoFrame; at = newer(at))
      found.push_back(frames_.page(at));
    return found;
  }

  /// For use in evict(). A pinned frame keeps its place and is stepped over only once, provided
  /// that set_evictable() hears of every release.
  FrameId oldest_unpinned(std::size_t queue = 0) {
    if (size_[queue] == 0) return kNoFrame;
    const FrameId frame = links_[anchor(queue)].newer;
    if (frame == kNoFrame) __builtin_unreachable();
    if (!frames_.pinned(frame)) [[likely]] {
      return frame;
    }
    return search_past_pins(queue);
  }

  /// The oldest unpinned frame of `queue`, or else of `fallback`.
  FrameId oldest_unpinned(std::size_t queue, std::size_t fallback) {
    const FrameId frame = oldest_unpinned(queue);
    return frame != kNoFrame ? frame : oldest_unpinned(fallback);
  }

  /// Erases the frame and returns it.
  FrameId take(FrameId frame) {
    // The frame after a victim is likely the next one, and the pool will read its entry.
    prefetch_element(frames_.data(), index(links_[frame].newer));
    erase(frame);
    return frame;
  }

  void set_evictable(FrameId frame, bool evictable) {
    if (evictable && !passed_.empty()) [[unlikely]] {
      release(frame);
    }
  }

  void prefetch(FrameId frame) const { links_.prefetch(frame); }

 private:
  enum class Queue : std::uint8_t {};  // unlike a char, an enum cannot alias other data
  struct Links {
    FrameId older;
    FrameId newer;
  };

  // Each list is a ring through an anchor that lies past the real frames.
  [[nodiscard]] FrameId anchor(std::size_t queue) const {
    return FrameId{static_cast<std::uint32_t>(frames_.size() + queue)};
  }
  [[nodiscard]] FrameId real(FrameId frame) const {
    return index(frame) < frames_.size() ? frame : kNoFrame;
  }

  void link(FrameId frame, std::size_t queue, FrameId older, FrameId newer) {
    links_[frame] = {older, newer};
    links_[older].newer = frame;
    links_[newer].older = frame;
    ++size_[queue];
    if constexpr (Count > 1) queue_[frame] = static_cast<Queue>(queue);
  }

  [[gnu::noinline]] FrameId search_past_pins(std::size_t queue) {
    for (auto& released = released_[queue]; !released.empty(); released.erase(released.begin())) {
      if (!frames_.pinned(released.begin()->second)) return released.begin()->second;
    }
    FrameId frame = newer(last_passed_[queue]);
    for (; frame != kNoFrame && frames_.pinned(frame); frame = newer(frame)) {
      passed_[frame] = passes_++;
      last_passed_[queue] = frame;
    }
    return frame;
  }

  [[gnu::noinline]] void release(FrameId frame) {
    const auto found = passed_.find(frame);
    if (found != passed_.end()) released_[queue_of(frame)][found->second] = frame;
  }

  [[gnu::noinline]] void forget_passed(FrameId frame) {
    if (const auto passed = passed_.extract(frame)) {
      released_[queue_of(frame)].erase(passed.mapped());
    }
    FrameId& last = last_passed_[queue_of(frame)];
    if (last == frame) last = links_[frame].older;
  }

  FrameView frames_;
  FrameArray<Links> links_;
  FrameArray<Queue> queue_;
  std::array<std::size_t, Count> size_{};

  // passed_ holds the frames at each queue's old end that were pinned when a search met them,
  // numbered in list order. released_ holds those of them that have been unpinned since.
  std::unordered_map<FrameId, std::uint64_t> passed_;
  std::array<FrameId, Count> last_passed_{};
  std::array<std::map<std::uint64_t, FrameId>, Count> released_;
  std::uint64_t passes_ = 0;
};

/// A base for policies that keep every resident frame in one of their queues.
template <std::size_t Count = 1>
class QueueReplacer : public Replacer {
 public:
  explicit QueueReplacer(const Setup& setup) : Replacer(setup), queues_(setup) {}

  void set_evictable(FrameId frame, bool evictable) { queues_.set_evictable(frame, evictable); }
  void remove(FrameId frame) { queues_.erase(frame); }
  void prefetch_frame(FrameId frame) const { queues_.prefetch(frame); }

 protected:
  FrameQueues<Count> queues_;
};

}  // namespace poolbench
