// How each page is being used, as the trace alone tells: no hint and no policy has a say.
#pragma once

#include "replay/why/why.hpp"

namespace poolbench {

/// A *far* reference is one that LRU misses. Each begins a visit to its page, which stays a single
/// use, turns out to be part of a scan, goes on in a burst, or is followed by later uses.
class PageHabits {
 public:
  struct Habit {
    std::uint32_t rank = 0;  ///< in the order of the pages' numbers
    std::uint32_t distance = 0;
    std::uint32_t visit_start = 0;  ///< the time's low bits
    std::uint16_t uses = 0;         ///< it stops at kMostUses
    LastUse last_use = kOnce;
  };
  static constexpr std::uint16_t kMostUses = 999;

  PageHabits(const Trace& trace, std::uint32_t frames, const Spooled<std::uint32_t>& distances,
             std::span<const std::uint32_t> ranks);

  [[nodiscard]] const Habit& of(PageId page) const { return habits_[index(page)]; }
  [[nodiscard]] PageId page_at(std::uint32_t rank) const { return page_at_[rank]; }
  void prefetch(PageId page) const { prefetch_element(habits_, index(page)); }

  /// Returns whether the reference is in a loop: far, and about as far as the page's last one, or
  /// exactly as far as the far one before it.
  bool reference(PageId page, std::uint32_t distance, std::uint32_t time) {
    Habit& habit = habits_[index(page)];
    habit.uses += habit.uses < kMostUses ? 1 : 0;
    if (!is_far(distance)) {
      const bool is_quick = distance <= burst_distance_ && time - habit.visit_start <= burst_time_;
      if (!is_quick || habit.last_use == kOnce) habit.last_use = is_quick ? kInBurst : kRepeatedly;
      if (distance > kTrivialDistance) unbroken_.clear();
      if (!is_quick) habit.distance = distance;
      return false;
    }
    const std::uint32_t before = std::exchange(habit.distance, distance);
    const std::uint32_t gap = std::max(before, distance) - std::min(before, distance);
    const bool is_regular =
        std::exchange(far_distance_, distance) == distance || gap <= distance / 8;
    habit.visit_start = time;
    habit.last_use = kOnce;
    if (distance != 0 || numbers_tell_order_) follow_numbers(habit.rank, time);
    if (index(page) >= frames_ || distance != 0) follow_unbroken(page);
    return distance != 0 && is_regular;
  }

 private:
  // Such as a second row on the page, or an index's root between two rows.
  static constexpr std::uint32_t kTrivialDistance = 4;
  static constexpr std::uint32_t kShortestInOrder = 8;

  [[nodiscard]] bool is_far(std::uint32_t distance) const { return distance - 1 >= frames_; }
  void mark_scanned(PageId page) {
    LastUse& last = habits_[index(page)].last_use;
    if (last != kRepeatedly) last = kInScan;
  }

  // A scan is far references in the order of the pages' numbers, with others between them or not.
  void follow_numbers(std::uint32_t rank, std::uint32_t time) {
    const Run last = runs_[rank % runs_.size()];
    const bool goes_on = last.next_rank == rank && time - last.time <= runs_.size();
    const std::uint32_t length = goes_on ? last.length + 1 : 1;
    runs_[(rank + 1) % runs_.size()] = {rank + 1, time, length};
    if (length < kShortestInOrder) return;
    for (std::uint32_t back = length == kShortestInOrder ? length : 1; back-- != 0;) {
      mark_scanned(page_at_[rank - back]);
    }
  }

  // Or it is more far references on end than chance would give.
  void follow_unbroken(PageId page) {
    if (unbroken_.size() == shortest_unbroken_) return mark_scanned(page);
    if (shortest_unbroken_ == SIZE_MAX) return;
    unbroken_.push_back(page);
    if (unbroken_.size() != shortest_unbroken_) return;
    for (const PageId each : unbroken_) mark_scanned(each);
  }

  struct Run {
    std::uint32_t next_rank = 0;
    std::uint32_t time = 0;
    std::uint32_t length = 0;
  };

  std::uint32_t frames_;
  std::uint32_t burst_distance_;
  std::uint32_t burst_time_;
  std::size_t shortest_unbroken_ = SIZE_MAX;
  bool numbers_tell_order_;  // not if the pages were numbered as they first came
  FlatArray<Habit> habits_;
  FlatArray<PageId> page_at_;
  std::array<Run, 256> runs_{};
  std::vector<PageId> unbroken_;
  std::uint32_t far_distance_ = 0;
};

}  // namespace poolbench
