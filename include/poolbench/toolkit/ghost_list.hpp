#pragma once

#include <cstdint>
#include <unordered_map>
#include <unordered_set>

#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

/// The ids of evicted pages, oldest first. Every call is O(1), amortised.
///
/// Erasing leaves the page's entry in the ring, stale. A page's stale entries are older than its
/// live one, so a count tells them apart, and a page needs one byte.
class GhostList {
 public:
  /// `first_position` is where in the ring the list starts, which changes no answer.
  explicit GhostList(const Setup& setup, std::uint32_t first_position = 1)
      : tallies_(setup), ring_(kSmallestRing), head_(first_position), tail_(first_position) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t capacity() const { return ring_.size(); }
  [[nodiscard]] bool contains(PageId page) const { return has_live_entry(tallies_.get(page)); }

  /// Makes the page the newest, whether or not it is in the list.
  void push(PageId page) {
    if (tail_ - head_ > mask_) [[unlikely]] {
      compact();
    }
    Tally& tally = tallies_[page];
    if (has_live_entry(tally)) [[unlikely]] {
      erase(page);
    }
    add(tally, kLive);
    slot(tail_++) = page;
    ++size_;
  }

  /// Returns whether the page was in the list.
  bool erase(PageId page) {
    if (!contains(page)) return false;
    if (number(tallies_[page]) == UINT8_MAX) [[unlikely]] {
      carry(page);
    }
    add(tallies_[page], kStale - kLive);
    --size_;
    return true;
  }

  /// The list must not be empty.
  PageId oldest() {
    while (number(tallies_[slot(head_)]) != kLive) drop_oldest_entry();
    return slot(head_);
  }

  /// Oldest first. It takes O(size).
  [[nodiscard]] std::vector<PageId> pages() const {
    std::vector<PageId> found;
    std::unordered_set<PageId> seen;
    for (std::size_t at = tail_; at-- != head_;) {
      const PageId page = ring_[at & mask_];
      if (contains(page) && seen.insert(page).second) found.push_back(page);
    }
    return {found.rbegin(), found.rend()};
  }

  /// Forgets the oldest pages until at most `limit` are left.
  void trim(std::size_t limit) {
    while (size_ > limit) size_ -= drop_oldest_entry() ? 1 : 0;
  }

  void prefetch(PageId page) const { tallies_.prefetch(page); }

 private:
  // A page's tally adds kStale for each stale entry, and kLive for a live one. It is an enum
  // because a char could alias other data, which would slow the loops.
  enum class Tally : std::uint8_t {};
  static constexpr int kLive = 1;
  static constexpr int kStale = 2;
  static constexpr std::size_t kSmallestRing = 16;
  static constexpr std::size_t kLookahead = 8;

  static int number(Tally tally) { return static_cast<int>(tally); }
  static bool has_live_entry(Tally tally) { return (number(tally) & kLive) != 0; }
  static void add(Tally& tally, int more) { tally = static_cast<Tally>(number(tally) + more); }
  PageId& slot(std::size_t position) { return ring_[position & mask_]; }

  // Returns whether the dropped entry was live.
  bool drop_oldest_entry() {
    tallies_.prefetch(slot(head_ + kLookahead));
    const PageId page = slot(head_++);
    if (!carried_.empty()) [[unlikely]] {
      if (drop_carried(page)) return false;
    }
    Tally& tally = tallies_[page];
    const bool is_live = number(tally) == kLive;
    add(tally, static_cast<int>(is_live) - kStale);
    return is_live;
  }

  [[gnu::noinline]] void carry(PageId page) {
    ++carried_[page];
    add(tallies_[page], -kStale);
  }

  [[gnu::noinline]] bool drop_carried(PageId page) {
    const auto found = carried_.find(page);
    if (found == carried_.end()) return false;
    if (--found->second == 0) carried_.erase(found);
    return true;
  }

  // Drops the stale entries, and makes room for as many pages again.
  [[gnu::noinline]] void compact() {
    FlatArray<PageId> pages(size_ + 1);
    for (std::size_t kept = 0; head_ != tail_;) {
      pages[kept] = slot(head_);
      kept += drop_oldest_entry() ? 1 : 0;
    }
    if (size_ * 2 > ring_.size()) ring_.resize(ring_.size() * 2);
    mask_ = ring_.size() - 1;
    for (std::size_t at = 0; at < size_; ++at) {
      slot(tail_++) = pages[at];
      add(tallies_[pages[at]], kLive);
    }
  }

  PageArray<Tally> tallies_;
  std::unordered_map<PageId, std::size_t> carried_;  // stale entries past what a tally can count
  FlatArray<PageId> ring_;
  std::size_t mask_ = kSmallestRing - 1;
  std::size_t head_;
  std::size_t tail_;
  std::size_t size_ = 0;
};

}  // namespace poolbench
