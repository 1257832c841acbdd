// The policy, and the pool that it sees: a PoolCore without bytes, used under the policy's latch.
//
// The ledger decides which pages are resident. It evicts and loads in one step, before any I/O, so
// a policy gets the very calls that it would in a BufferPool. Its frames are called slots here, and
// are not the frames that hold the bytes.
#pragma once

#include <exception>
#include <optional>
#include <vector>

#include "pool/catalog.hpp"
#include "pool/concurrent/lane.hpp"

namespace poolbench::detail {

/// Once the policy has failed, a method either throws that error or does nothing.
class Ledger {
 public:
  Ledger(const PolicyChoice& policy, const PoolPlan& plan, bool reads_held_pages);

  Lane& add_lane() { return *lanes_.emplace_back(std::make_unique<Lane>()); }
  [[nodiscard]] std::uint64_t hits_in_lanes() const;
  /// Hands the lane's events to the policy.
  void drain(Lane& lane) noexcept;
  void drain_all() noexcept;
  /// The page's frame was just closed. A thread may have hit it since drain_all(), and those events
  /// are dropped, up to and in the next drain_all(), which comes before any page is admitted.
  void note_departure(PageId page) { departed_ = page; }

  /// Pins a page that is not resident. Gives the policy's victim, or kNoPage if a slot was free, or
  /// nothing if every slot is pinned.
  std::optional<PageId> admit(const Request& request);
  /// Pins a resident page.
  void hit(const Request& request);
  void unpin(PageId page, bool dirty, Hint hint) noexcept;
  void note_flush(PageId page) noexcept;
  /// The page must be resident, and not pinned.
  void remove(PageId page) noexcept;

  [[nodiscard]] FrameId slot_of(PageId page) const { return pool_->frame_of(page); }
  [[nodiscard]] bool is_pinned(PageId page) const { return pool_->pin_count(page) != 0; }
  /// Null unless the policy only counts hits.
  [[nodiscard]] HitCounts* hit_counts() { return pool_->hit_counts(); }
  void throw_if_failed() const;

 private:
  template <class Call>
  void attempt(Call call) noexcept;
  std::vector<PageId> hold_pages_of_lanes();

  std::unique_ptr<Storage> no_storage_;
  std::unique_ptr<PoolInterface> pool_;
  FrameArray<PageId> pages_;  // by slot
  bool reads_held_pages_;     // with Latching::kNone, whose lanes list pins and have no events
  std::vector<std::unique_ptr<Lane>> lanes_;
  PageId departed_ = kNoPage;
  std::exception_ptr failure_;
};

}  // namespace poolbench::detail
