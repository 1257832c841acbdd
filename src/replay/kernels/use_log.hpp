// Pages in order of their last use, with no list to keep linked.
#pragma once

#include <bit>
#include <cmath>

#include "replay/kernels/kernel.hpp"

namespace poolbench {

/// A place in a log. 0 comes before all of them, and stands for none. A negative one is the
/// kernel's own, and is left alone.
using Place = std::int32_t;

// A bitmap has 64 places in a word.
inline std::size_t word_of(Place place) { return static_cast<std::uint32_t>(place) / 64; }
inline std::uint64_t bit_of(Place place) {
  return std::uint64_t{1} << (static_cast<std::uint32_t>(place) % 64);
}

/// Where a tail is once it has passed that many of the places that live_in(word) gives.
template <class LiveIn>
Place tail_after(Place tail, Place drops, LiveIn live_in) {
  if (drops <= 0) return tail;
  std::size_t word = word_of(tail);
  std::uint64_t bits = live_in(word) & ~(bit_of(tail) - 1);
  for (; std::popcount(bits) < drops; bits = live_in(++word)) drops -= std::popcount(bits);
  unsigned at = 0;
  for (unsigned width = 32; width != 0 && drops > 1; width /= 2) {
    const Place lower = std::popcount((bits >> at) & ((std::uint64_t{1} << width) - 1));
    at += width & -static_cast<unsigned>(lower < drops);
    drops -= lower & -static_cast<Place>(lower < drops);
  }
  return static_cast<Place>(word * 64 + at) + std::countr_zero(bits >> at) + 1;
}

/// A use takes the place at a log's head, and the page's earlier place dies. So the oldest pages
/// are dropped by moving a *tail* past as many live places, and no victim is ever visited.
///
/// That may be put off. With a *fence* N live places beyond the tail, the next N drops cannot reach
/// a page past the fence, and so only a page between the two needs the tail to be exact.
class UseLog {
 public:
  static constexpr Place kLongestDelay = 1024;  ///< the most drops that may be put off
  static constexpr Place kFirst = 1;
  static constexpr Place kNoFence = INT32_MAX;

  explicit UseLog(const KernelPlan& plan)
      : period_(plan.compaction_period),
        span_(static_cast<Place>((plan.pages + period_ + kLongestKernelBatch + 2 * kLongestDelay) |
                                 63U) +
              1),
        places_(plan.pages),
        live_(word_of(span_), kAllLive) {}

  /// Every place is below it.
  [[nodiscard]] Place span() const { return span_; }
  [[nodiscard]] Place* places() { return places_.data(); }
  [[nodiscard]] std::span<Place> all_places() { return places_; }
  [[nodiscard]] Place place_of(PageId page) const { return places_[index(page)]; }
  /// Places that are not yet taken count as live, so a use need not mark its own.
  [[nodiscard]] std::uint64_t* live() { return live_.data(); }
  static void kill(std::uint64_t* live, Place place) {
    live[word_of(place)] &= std::rotl(~std::uint64_t{1}, place);
  }

  [[nodiscard]] Place after(Place tail, Place drops) const {
    return tail_after(tail, drops, [this](std::size_t word) { return live_[word]; });
  }

  /// The first live place from the tail on.
  [[nodiscard]] Place oldest(Place tail) const {
    std::size_t word = word_of(tail);
    std::uint64_t bits = live_[word] & ~(bit_of(tail) - 1);
    while (bits == 0) bits = live_[++word];
    return static_cast<Place>(word * 64) + std::countr_zero(bits);
  }

  /// A place with at least that many live ones from the tail up to it. Where they are sparse, it
  /// gives up, which bounds its time.
  [[nodiscard]] Place fence(Place tail, Place drops) const {
    if (drops <= 0) return tail;
    std::size_t word = word_of(tail);
    const std::size_t last = word + 4 * static_cast<std::size_t>(drops);
    drops -= std::popcount(live_[word] & ~(bit_of(tail) - 1));
    while (drops > 0 && word != last) drops -= std::popcount(live_[++word]);
    return drops > 0 ? kNoFence : static_cast<Place>(word * 64 + 64);
  }

  /// Call it before each batch. Now and then it forgets the pages before the first mark, and
  /// closes the gaps. `marks` are in rising order, and the last is the head.
  /// It then calls follow(moved), where moved(place) is the new place of the first live one from
  /// there.
  template <class Follow>
  void make_room(std::size_t references, std::span<Place> marks, Follow follow) {
    if (since_compaction_ >= period_) compact(marks, follow);
    since_compaction_ += references;
  }
  void make_room(std::size_t references, std::span<Place> marks) {
    make_room(references, marks, kFollowsNothing);
  }

  /// How many drops to put off. More make the fence dearer to keep, and fewer make it move oftener.
  static Place delay_for(std::uint32_t frames) {
    return std::clamp(static_cast<Place>(4 * std::sqrt(frames)), 32, kLongestDelay);
  }

 private:
  static constexpr std::uint64_t kAllLive = UINT64_MAX;
  static constexpr auto kFollowsNothing = [](const auto& /*moved*/) {};

  template <class Follow>
  void compact(std::span<Place> marks, Follow follow) {
    FlatArray<Place> starts(live_.size());  // the new place of each word's first live one
    std::fill_n(live_.begin(), word_of(marks.front()), 0);
    live_[word_of(marks.front())] &= ~(bit_of(marks.front()) - 1);
    Place next = kFirst;
    for (std::size_t word = word_of(marks.front()); word <= word_of(marks.back()); ++word) {
      starts[word] = std::exchange(next, next + std::popcount(live_[word]));
    }
    const auto moved = [&](Place place) {
      return starts[word_of(place)] + std::popcount(live_[word_of(place)] & (bit_of(place) - 1));
    };
    for (Place& place : places_) {
      const Place own = std::max(place, 0);
      const bool is_live = (live_[word_of(own)] & bit_of(own)) != 0;
      place = (moved(own) & -static_cast<Place>(is_live)) + (place - own);
    }
    for (Place& mark : marks) mark = moved(mark);
    follow(moved);
    std::ranges::fill(live_, kAllLive);
    since_compaction_ = 0;
  }

  std::uint32_t period_;
  Place span_;
  FlatArray<Place> places_;
  FlatArray<std::uint64_t> live_;
  std::uint64_t since_compaction_ = 0;
};

}  // namespace poolbench
