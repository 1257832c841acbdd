// The thread-safe pool's logic. ConcurrentPool is its public face.
//
// Latches are taken in this order: pages' latches, the policy's latch, a parking lot. So no thread
// waits for a page, or does I/O, while it has the policy's latch. shared_frame.hpp has a frame's
// states. Whenever that latch is free, a page is in one of these:
//
//   absent      in neither the ledger nor the directory
//   arriving    pinned in the ledger, and in transfers_: its frame is being emptied, or read into
//   resident    in the ledger and the directory, and its frame is open
//   leaving     only in transfers_: its frame is closed, and is being written
//
// A fetch of a page in transfers_ waits. So one read serves all, and none overtakes a write.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "pool/concurrent/frame_directory.hpp"
#include "pool/concurrent/ledger.hpp"
#include "pool/concurrent/policy_latch.hpp"
#include "pool/concurrent/shared_frame.hpp"
#include "pool/page_buffer.hpp"
#include "poolbench/concurrent_pool.hpp"
#include "poolbench/toolkit/hit_counts.hpp"

namespace poolbench::detail {

class SharedCore {
 public:
  SharedCore(const PolicyChoice& policy, const PoolPlan& plan, Storage& storage,
             const ConcurrentOptions& options);

  /// Pins and latches the page.
  [[gnu::always_inline]] HeldPage fetch(const Request& request) {
    Lane* lane = own_lane();
    const FrameId frame = directory_.find(request.page);
    const std::uint8_t slot =
        lane != nullptr && latching_ == Latching::kNone ? lane->free_slot() : 0;
    if (lane == nullptr || frame == kNoFrame || slot == Lane::kSlots ||
        !at(frame).try_latch(request.page, request.is_write)) [[unlikely]] {
      return fetch_in_ledger(request);
    }
    lane->count_hit();
    touch(frame);
    if (latching_ == Latching::kBatched) {
      note(*lane, request, false);
    } else {
      lane->held[slot].store(request.page, std::memory_order_relaxed);
      if (hit_counts_ != nullptr) {
        hit_counts_->raise_shared(at(frame).slot.load(std::memory_order_relaxed));
      }
    }
    return {bytes(frame).data(), lane, request.page, frame, slot, request.is_write, request.hint};
  }

  // The lane is told before the page's latch is let go. From then on the page may be evicted, and
  // the ledger has to find all of its events.
  [[gnu::always_inline]] void release(const HeldPage& held) noexcept {
    if (held.lane != nullptr && latching_ == Latching::kNone) {
      held.lane->held[held.lane_slot].store(kNoPage, std::memory_order_relaxed);
      unlatch(held);
    } else if (held.lane != nullptr && held.lane == own_lane()) {
      note(*held.lane, {held.page, held.is_write, held.hint}, true);
      unlatch(held);
      offer_batch(*held.lane);
    } else {
      release_in_ledger(held);
    }
  }

  // A pin that outlasts its latch, as in a trace: fetch_in_ledger() and unlatch() make it, latch()
  // and unlatch() let the bytes be used again, and unpin() ends it.
  HeldPage fetch_in_ledger(const Request& request);
  HeldPage latch(const Request& request);
  void unlatch(const HeldPage& held) noexcept { at(held.frame).unlatch(held.is_write); }
  void unpin(PageId page, bool dirty, Hint hint) noexcept;

  HeldPage create();
  bool erase(PageId page);
  bool flush(PageId page);
  void flush_all();
  void stop_waiting_for_frames();

  /// Writes the frame's page if it is dirty, and has been idle for that many evictions.
  void clean(FrameId frame, std::uint32_t idle);
  /// The cleaners' clock, which ticks once for each eviction.
  [[nodiscard]] std::uint32_t evictions_so_far() const {
    return eviction_clock_.load(std::memory_order_relaxed);
  }
  /// A low estimate of how long a changed page has been idle when it is evicted.
  [[nodiscard]] float usual_idleness() const { return idleness_.load(std::memory_order_relaxed); }

  [[nodiscard]] std::uint32_t frame_count() const {
    return static_cast<std::uint32_t>(frames_.size());
  }
  [[nodiscard]] std::uint32_t page_count() const { return page_count_; }
  [[nodiscard]] Latching latching() const { return latching_; }
  [[nodiscard]] Counters counters();
  [[nodiscard]] LoadCounters load_counters();

 private:
  enum class Content : std::uint8_t { kStored, kZeros };

  struct Transfer {
    bool is_write = false;
    bool has_ended = false;
    std::optional<std::string> failure{};  // for those who waited for a page that did not arrive
    std::condition_variable ended{};
  };

  SharedFrame& at(FrameId frame) { return frames_[index(frame)]; }
  [[nodiscard]] std::span<std::byte> bytes(FrameId frame) const {
    return buffer_.pages(index(frame));
  }
  void touch(FrameId frame) {
    if (has_cleaners_) at(frame).touched_at.store(evictions_so_far(), std::memory_order_relaxed);
  }

  /// Null until the thread's first fetch under the latch, and always with Latching::kOne.
  [[nodiscard]] Lane* own_lane() const {
    return this_threads_lane < kMostLanes ? lanes_[this_threads_lane] : nullptr;
  }
  void note(Lane& lane, const Request& request, bool is_unpin) noexcept {
    if (lane.waiting() == Lane::kEvents) [[unlikely]] {
      drain(lane);
    }
    lane.push(request, is_unpin);
  }
  // Tries the latch once the lane is half full, and then only now and again, since even a failed
  // try moves the latch's cache line between cores.
  void offer_batch(Lane& lane) noexcept {
    const std::uint32_t waiting = lane.waiting();
    if (waiting >= Lane::kEvents / 2 && waiting % 32 < 2) [[unlikely]] {
      try_drain(lane);
    }
  }
  void drain(Lane& lane) noexcept;
  void try_drain(Lane& lane) noexcept;
  void release_in_ledger(const HeldPage& held) noexcept;
  void write_flushing(PageId page, FrameId frame);

  // Those that wait or do I/O let the latch go meanwhile.
  void add_own_lane() REQUIRES(latch_);
  std::optional<std::string> await_transfer(PageId page) REQUIRES(latch_);
  void end_transfer(PageId page, const std::exception_ptr& failure = {}) REQUIRES(latch_);
  void await_frame(std::optional<Clock::time_point>& since) REQUIRES(latch_);
  std::optional<HeldPage> load(const Request& request, Content content) REQUIRES(latch_);
  FrameId vacate(PageId victim, HeldPage& incoming) REQUIRES(latch_);
  std::exception_ptr write_back(PageId victim, FrameId frame, HeldPage& incoming) REQUIRES(latch_);
  std::optional<PageId> readmit(PageId page, PageId incoming, bool gives_up) REQUIRES(latch_);
  void give_back_id(PageId page) REQUIRES(latch_);
  void withdraw(PageId incoming) REQUIRES(latch_);
  void free_frame(FrameId frame) REQUIRES(latch_);
  void note_eviction(const SharedFrame& frame) REQUIRES(latch_);

  void note_clean(PageId page) REQUIRES(latch_);

  // What a hit reads. It changes seldom or never.
  Storage& storage_;
  PageBuffer buffer_;
  FlatArray<SharedFrame> frames_;
  FrameDirectory directory_;
  Latching latching_;
  bool has_cleaners_;
  HitCounts* hit_counts_ = nullptr;
  std::vector<Lane*> lanes_ = std::vector<Lane*>(kMostLanes);  // each for its own thread

  alignas(64) std::atomic<std::uint32_t> eviction_clock_ = 0;
  std::atomic<float> idleness_;
  std::atomic<std::uint32_t> page_count_;
  std::atomic<std::uint64_t> page_latch_wait_ns_ = 0;
  std::atomic<std::uint64_t> flushes_waited_for_ = 0;
  Mutex flush_all_mutex_;  // taken before any latch

  alignas(64) PolicyLatch latch_;
  std::chrono::milliseconds frame_wait_ GUARDED_BY(latch_);
  Ledger ledger_ GUARDED_BY(latch_);
  std::unordered_map<PageId, std::shared_ptr<Transfer>> transfers_ GUARDED_BY(latch_);
  std::vector<FrameId> free_frames_ GUARDED_BY(latch_);
  std::vector<PageId> unused_ids_ GUARDED_BY(latch_);  // of new pages that got no frame
  /// Victims that could not leave. A miss keeps them pinned in the ledger while it finds another.
  std::unordered_multiset<PageId> spared_ GUARDED_BY(latch_);
  std::condition_variable frame_came_;
  Counters counters_ GUARDED_BY(latch_);  // without the hits that lanes count
  LoadCounters load_counters_ GUARDED_BY(latch_);
};

}  // namespace poolbench::detail
