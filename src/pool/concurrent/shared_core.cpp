// Fetching and releasing under the policy's latch.
#include "pool/concurrent/shared_core.hpp"

#include "pool/embedding.hpp"

namespace poolbench::detail {

SharedCore::SharedCore(const PolicyChoice& policy, const PoolPlan& plan, Storage& storage,
                       const ConcurrentOptions& options)
    : storage_(storage),
      buffer_(plan.frames, storage.page_size()),
      frames_(plan.frames),
      latching_(latching_for(*policy.entry, options.latching)),
      has_cleaners_(options.cleaners != 0),
      idleness_(static_cast<float>(plan.frames) / 2),
      page_count_(plan.pages),
      frame_wait_(options.frame_wait),
      ledger_(policy, plan, latching_ == Latching::kNone) {
  if (latching_ == Latching::kNone) hit_counts_ = ledger_.hit_counts();
  free_frames_.reserve(plan.frames);
  for (std::uint32_t frame = plan.frames; frame != 0;) free_frames_.push_back(FrameId{--frame});
}

HeldPage SharedCore::fetch_in_ledger(const Request& request) {
  if (index(request.page) >= page_count_) fail_past_end(request.page, page_count_);
  {
    const Lock lock(latch_);
    add_own_lane();
    for (std::optional<Clock::time_point> since;; await_frame(since)) {
      if (const auto failure = await_transfer(request.page)) throw IoError(*failure);
      ledger_.drain_all();
      if (directory_.find(request.page) != kNoFrame) break;
      if (const std::optional<HeldPage> held = load(request, Content::kStored)) return *held;
    }
    ledger_.hit(request);
    ++counters_.hits;
  }
  return latch(request);
}

HeldPage SharedCore::latch(const Request& request) {
  const FrameId frame = directory_.find(request.page);
  if (!at(frame).try_latch(request.page, request.is_write)) {
    const Clock::time_point start = Clock::now();
    if (request.is_write && at(frame).state().is_flushing()) ++flushes_waited_for_;
    at(frame).latch(request.page, request.is_write);
    page_latch_wait_ns_ += nanoseconds_since(start);
  }
  touch(frame);
  return {bytes(frame).data(), nullptr, request.page, frame, 0, request.is_write, request.hint};
}

HeldPage SharedCore::create() {
  const Lock lock(latch_);
  add_own_lane();
  for (std::optional<Clock::time_point> since;; await_frame(since)) {
    if (unused_ids_.empty()) {
      if (PageId{page_count()} == kNoPage) throw IoError("every page id is in use");
      unused_ids_.push_back(PageId{page_count_++});
    }
    const PageId page = unused_ids_.back();
    unused_ids_.pop_back();
    try {
      await_transfer(page);
      ledger_.drain_all();
      if (directory_.find(page) != kNoFrame) fail_pin_count(page, "was fetched before it was made");
      if (const auto held = load({.page = page, .is_write = true}, Content::kZeros)) {
        return *held;
      }
    } catch (...) {
      give_back_id(page);
      throw;
    }
    give_back_id(page);
  }
}

void SharedCore::give_back_id(PageId page) {
  if (index(page) + 1 == page_count_) {
    --page_count_;
  } else {
    unused_ids_.push_back(page);
  }
}

void SharedCore::release_in_ledger(const HeldPage& held) noexcept {
  // A guard with a lane came from another thread, whose lane may still have its pin.
  if (held.lane != nullptr) drain(*held.lane);
  unlatch(held);
  unpin(held.page, held.is_write, held.hint);
}

void SharedCore::unpin(PageId page, bool dirty, Hint hint) noexcept {
  const Lock lock(latch_);
  if (Lane* lane = own_lane()) ledger_.drain(*lane);
  ledger_.unpin(page, dirty, hint);
  frame_came_.notify_one();
}

void SharedCore::drain(Lane& lane) noexcept {
  const Lock lock(latch_);
  ledger_.drain(lane);
}

void SharedCore::try_drain(Lane& lane) noexcept {
  if (!latch_.try_lock()) return;
  ledger_.drain(lane);
  latch_.unlock();
}

bool SharedCore::erase(PageId page) {
  const Lock lock(latch_);
  for (;;) {
    await_transfer(page);
    ledger_.drain_all();
    ledger_.throw_if_failed();
    const FrameId frame = directory_.find(page);
    if (frame == kNoFrame) return false;
    if (at(frame).state().is_flushing()) {
      latch_.outside([&] { at(frame).await_flush(); });
    } else if (spared_.contains(page) && !at(frame).state().is_latched()) {
      latch_.wait(frame_came_, std::chrono::milliseconds(1));  // the pin is the pool's own
    } else if (!ledger_.is_pinned(page) && at(frame).try_close(SharedFrame::Flushing::kRefused)) {
      directory_.set(page, kNoFrame);
      ledger_.note_departure(page);
      ledger_.remove(page);
      free_frame(frame);
      return true;
    } else if (ledger_.is_pinned(page) || at(frame).state().is_latched()) {
      fail_pin_count(page, "is pinned, and cannot be deleted");
    }
  }
}

void SharedCore::add_own_lane() {
  if (latching_ == Latching::kOne || own_lane() != nullptr) return;
  if (this_threads_lane > kMostLanes) number_this_thread();
  if (this_threads_lane < kMostLanes && own_lane() == nullptr) {
    lanes_[this_threads_lane] = &ledger_.add_lane();
  }
}

// Waits until the page is not being read or written. If it was a read that failed, gives the error.
std::optional<std::string> SharedCore::await_transfer(PageId page) {
  for (auto found = transfers_.find(page); found != transfers_.end();
       found = transfers_.find(page)) {
    const std::shared_ptr<Transfer> transfer = found->second;
    load_counters_.writes_waited_for += transfer->is_write ? 1 : 0;
    while (!transfer->has_ended) latch_.wait(transfer->ended);
    if (transfer->failure) return transfer->failure;
  }
  return {};
}

// After an IoError, each waiting thread throws its own copy. After any other failure, each tries
// the load for itself.
void SharedCore::end_transfer(PageId page, const std::exception_ptr& failure) {
  const std::shared_ptr<Transfer> transfer = std::move(transfers_.extract(page).mapped());
  transfer->has_ended = true;
  transfer->ended.notify_all();
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const IoError& error) {
    transfer->failure = error.what();
  } catch (...) {
    return;
  }
}

// A page that is released through a lane wakes no one, so this sleeps only briefly.
void SharedCore::await_frame(std::optional<Clock::time_point>& since) {
  constexpr std::chrono::milliseconds kLongestNap{1};
  const Clock::time_point start = Clock::now();
  if (!since) since = start;
  if (std::chrono::duration_cast<std::chrono::milliseconds>(start - *since) >= frame_wait_) {
    fail_pool_full(frames_.size());
  }
  latch_.wait(frame_came_, kLongestNap);
  load_counters_.frame_wait_ns += nanoseconds_since(start);
}

void SharedCore::stop_waiting_for_frames() {
  const Lock lock(latch_);
  frame_wait_ = {};
}

Counters SharedCore::counters() {
  const Lock lock(latch_);
  Counters result = counters_;
  result.hits += ledger_.hits_in_lanes();
  return result;
}

LoadCounters SharedCore::load_counters() {
  const Lock lock(latch_);
  LoadCounters result = load_counters_;
  result.policy_latch_wait_ns = latch_.waited_ns();
  result.page_latch_wait_ns = page_latch_wait_ns_;
  result.writes_waited_for += flushes_waited_for_;
  return result;
}

}  // namespace poolbench::detail
