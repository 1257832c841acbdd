#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "poolbench/detail/quick_sort.hpp"
#include "poolbench/replacer.hpp"
#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

/// A key of two numbers, of which the first decides. Unlike std::pair it compares without a branch.
struct KeyPair {
  std::uint64_t first = 0;
  std::uint64_t second = 0;

  bool operator==(const KeyPair&) const = default;
  bool operator<(const KeyPair& other) const { return joined() < other.joined(); }
  [[nodiscard]] __uint128_t joined() const { return (__uint128_t{first} << 64U) | second; }
};

/// Frames ordered by a key, lowest first: an indexed priority queue, O(log frames) amortised.
///
/// Only the frames near the front are kept in order, so a hit that leaves its frame far from
/// eviction is one store. Equal keys go in frame order.
template <class Key>
class Ranking {
 public:
  explicit Ranking(const Setup& setup) : frames_(setup.frames), keys_(setup), states_(setup) {}

  /// Adds the frame, or changes its key.
  [[gnu::always_inline]] void set(FrameId frame, const Key& key) {
    keys_[frame] = key;
    states_[frame] = State::kRanked;
    if (front_ != Front::kEmpty && (!(limit_ < key) || front_ == Front::kEverything)) {
      add_latecomer(key, frame);
    }
  }

  void erase(FrameId frame) { states_[frame] = State::kAbsent; }
  [[nodiscard]] const Key& key(FrameId frame) const { return keys_[frame]; }

  /// For use in evict(): removes the lowest unpinned frame. kNoFrame if there is none.
  FrameId take_lowest_unpinned() {
    while (nearest_count_ != 0 || !sorted_.empty() || !latecomers_.empty() || refill()) {
      const auto [key, frame] = pop();
      if (states_[frame] != State::kRanked || !(keys_[frame] == key)) continue;
      const bool pinned = frames_.pinned(frame);
      states_[frame] = pinned ? State::kAwaitingRelease : State::kAbsent;
      if (!pinned) return frame;
    }
    return kNoFrame;
  }

  /// The policy must pass on every call of its own set_evictable().
  void set_evictable(FrameId frame, bool evictable) {
    if (evictable && states_[frame] == State::kAwaitingRelease) [[unlikely]] {
      set(frame, keys_[frame]);
    }
  }

  void prefetch(FrameId frame) const { keys_.prefetch(frame); }

 private:
  enum class State : std::uint8_t { kAbsent, kRanked, kAwaitingRelease };
  // Which ranked frames have an entry in sorted_, latecomers_ or nearest_.
  enum class Front : std::uint8_t { kEmpty, kUpToLimit, kEverything };
  // An entry is stale once its frame's key or state has changed.
  struct Entry {
    Key key{};
    FrameId frame = kNoFrame;
  };
  static constexpr std::size_t kFrontDivisor = 16;
  static constexpr std::size_t kLookahead = 4;
  static constexpr std::size_t kMostNearest = 32;
  static constexpr auto kHigher = [](const Entry& left, const Entry& right) {
    if (left.key == right.key) [[unlikely]] {
      return right.frame < left.frame;
    }
    return right.key < left.key;
  };

  Entry pop() {
    if (nearest_count_ != 0) {
      const Entry& nearest = nearest_[nearest_count_ - 1];
      if (sorted_.empty() || kHigher(sorted_.back(), nearest)) return nearest_[--nearest_count_];
    } else if (!latecomers_.empty() &&
               (sorted_.empty() || kHigher(sorted_.back(), latecomers_.front()))) {
      return pop_latecomer();
    }
    Entry lowest = sorted_.back();
    sorted_.pop_back();
    if (sorted_.size() > kLookahead) {
      const FrameId soon = sorted_[sorted_.size() - kLookahead].frame;
      keys_.prefetch(soon);
      prefetch_element(frames_.data(), index(soon));
    }
    return lowest;
  }

  // A page just loaded is often one of the next victims, so nearest_ keeps it out of the heap.
  void add_latecomer(const Key& key, FrameId frame) {
    if (!latecomers_.empty() && kHigher({key, frame}, latecomers_.front())) {
      return push_latecomer({key, frame});
    }
    std::size_t at = nearest_count_++;
    for (; at != 0 && kHigher({key, frame}, nearest_[at - 1]); --at)
      nearest_[at] = nearest_[at - 1];
    nearest_[at].key = key;
    nearest_[at].frame = frame;
    if (nearest_count_ == kMostNearest) spill_nearest();
  }

  [[gnu::noinline]] void spill_nearest() {
    constexpr std::size_t kHalf = kMostNearest / 2;
    for (std::size_t at = 0; at < kHalf; ++at) add_to_heap(nearest_[at]);
    std::copy(nearest_.begin() + kHalf, nearest_.end(), nearest_.begin());
    nearest_count_ -= kHalf;
    drop_front_if_overgrown();
  }

  [[gnu::noinline]] void push_latecomer(const Entry& entry) {
    add_to_heap(entry);
    drop_front_if_overgrown();
  }

  void add_to_heap(const Entry& entry) {
    latecomers_.push_back(entry);
    std::push_heap(latecomers_.begin(), latecomers_.end(), kHigher);
  }

  void drop_front_if_overgrown() {
    if (latecomers_.size() <= frames_.size()) return;
    nearest_count_ = 0;
    latecomers_.clear();
    sorted_.clear();
    front_ = Front::kEmpty;
  }

  [[gnu::noinline]] Entry pop_latecomer() {
    std::pop_heap(latecomers_.begin(), latecomers_.end(), kHigher);
    Entry lowest = latecomers_.back();
    latecomers_.pop_back();
    return lowest;
  }

  // Sorts the lowest frames into a new front. Its limit comes from a sample of the keys, or from
  // all of them if the sample's limit admits too few frames.
  [[gnu::noinline]] bool refill() {
    constexpr std::uint32_t kSamples = 256;
    const std::size_t wanted = frames_.size() / kFrontDivisor + 1;
    for (const std::uint32_t step : {frames_.size() / kSamples | 1U, 1U}) {
      collect(step, [](const Key& /*key*/) { return true; });
      front_ = sorted_.size() > wanted / step ? Front::kUpToLimit : Front::kEverything;
      if (front_ == Front::kUpToLimit) {
        const auto last = sorted_.rbegin() + static_cast<std::ptrdiff_t>(wanted / step);
        std::nth_element(sorted_.begin(), std::prev(last.base()), sorted_.end(), kHigher);
        limit_ = last->key;
      }
      collect(1,
              [this](const Key& key) { return !(limit_ < key) || front_ == Front::kEverything; });
      if (step == 1 || sorted_.size() > wanted / 2) break;
    }
    detail::quick_sort(std::span(sorted_), kHigher);
    return !sorted_.empty();
  }

  // Fills sorted_ with the wanted frames among every `step`-th. The test is hard to predict, so
  // each frame is stored without a branch, and the count advances only if it is wanted.
  template <class Test>
  void collect(std::size_t step, Test is_wanted) {
    constexpr std::size_t kBlock = 64;
    std::array<FrameId, kBlock> found{};
    sorted_.clear();
    for (std::size_t number = 0; number < frames_.size();) {
      std::size_t count = 0;
      const std::size_t end = std::min<std::size_t>(number + kBlock * step, frames_.size());
      for (; number < end; number += step) {
        const FrameId frame = found[count] = FrameId{static_cast<std::uint32_t>(number)};
        count += static_cast<std::size_t>(states_[frame] == State::kRanked) &
                 static_cast<std::size_t>(is_wanted(keys_[frame]));
      }
      for (const FrameId frame : std::span(found).first(count)) {
        sorted_.push_back({keys_[frame], frame});
      }
    }
  }

  FrameView frames_;
  FrameArray<Key> keys_;
  FrameArray<State> states_;
  Front front_ = Front::kEmpty;
  Key limit_{};
  std::vector<Entry> sorted_;      // highest first
  std::vector<Entry> latecomers_;  // a heap of entries that joined the front after its sort
  // The latecomers that are lower than every entry in the heap, highest first.
  std::array<Entry, kMostNearest> nearest_{};
  std::size_t nearest_count_ = 0;
};

/// A base for policies whose victim is the unpinned frame with the lowest key.
template <class Key>
class RankedReplacer : public Replacer {
 public:
  explicit RankedReplacer(const Setup& setup) : Replacer(setup), ranking_(setup) {}

  FrameId evict(const Access& /*incoming*/) { return ranking_.take_lowest_unpinned(); }
  void set_evictable(FrameId frame, bool evictable) { ranking_.set_evictable(frame, evictable); }
  void remove(FrameId frame) { ranking_.erase(frame); }
  void prefetch_frame(FrameId frame) const { ranking_.prefetch(frame); }

 protected:
  Ranking<Key> ranking_;
};

}  // namespace poolbench
