// Counts for each page. They take a replay of their own, so that a timed one pays nothing.
#pragma once

#include <functional>

#include "os/progress.hpp"
#include "replay/run/followed_pool.hpp"

namespace poolbench {

/// After the warm-up.
struct PageTally {
  std::uint64_t references = 0;
  std::uint64_t misses = 0;
  std::uint64_t write_backs = 0;  ///< with the final flush
  std::uint32_t remade = 0;       ///< later misses that made the page anew, and so read nothing
  bool missed_first = false;
};

/// Takes what a FollowedReplay gives.
class PageTallies {
 public:
  /// Without `keeps_pages`, it has only the totals.
  PageTallies(const Cell& cell, bool keeps_pages)
      : warmup_(cell.warmup),
        content_(cell.plan({}).frames),
        pages_(keeps_pages ? cell.trace->distinct_pages() : 0) {}

  /// Also calls visit(at, time, is_miss) for each reference that counts.
  template <class Visit>
  void take(const Batch& batch, std::span<const FrameId> frames, Visit visit) {
    constexpr std::size_t kLookahead = 16;
    for (std::size_t at = 0; at < batch.size(); ++at) {
      if (at + kLookahead < batch.size()) {
        content_.prefetch(frames[at + kLookahead]);
        if (!pages_.empty()) prefetch_element(pages_, index(batch.pages[at + kLookahead]));
      }
      const EventKind kind = batch.kind(at);
      const PoolContent::Change change = content_.take(batch.pages[at], kind, frames[at]);
      if (!kind.is_reference() || ++time_ <= warmup_) continue;
      visit(at, time_, change.is_miss);
      misses_ += change.is_miss ? 1 : 0;
      if (change.is_written_back) count_write_back(change.gone);
      if (pages_.empty()) continue;
      PageTally& tally = pages_[index(batch.pages[at])];
      if (++tally.references == 1 || kind.origin() == Origin::kNew) [[unlikely]] {
        tally.missed_first |= tally.references == 1 && change.is_miss;
        tally.remade += tally.references != 1 && change.is_miss ? 1 : 0;
      }
      tally.misses += change.is_miss ? 1 : 0;
    }
  }

  /// Counts the final flush, and gives up the pages.
  FlatArray<PageTally> finish();
  [[nodiscard]] std::uint64_t misses() const { return misses_; }
  [[nodiscard]] std::uint64_t write_backs() const { return write_backs_; }

 private:
  void count_write_back(PageId page) {
    ++write_backs_;
    if (!pages_.empty()) ++pages_[index(page)].write_backs;
  }

  std::uint64_t warmup_;
  PoolContent content_;
  FlatArray<PageTally> pages_;
  std::uint64_t time_ = 0;
  std::uint64_t misses_ = 0;
  std::uint64_t write_backs_ = 0;
};

/// Replays cells of one policy in `sim`, and calls take(at, pages) for each, perhaps on several
/// threads at once. Throws as a replay does, and Interrupted.
void tally_cells(const std::vector<Cell>& cells, const Settings& settings, Progress& progress,
                 const std::function<void(std::size_t, const FlatArray<PageTally>&)>& take);

}  // namespace poolbench
