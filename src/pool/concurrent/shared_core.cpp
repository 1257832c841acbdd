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
  Lock lock = latch_.take();
  add_own_lane();
  for (std::optional<Clock::time_point> since;;) {
    if (const auto failure = await_transfer(lock, request.page)) throw IoError(*failure);
    ledger_.drain_all();
    if (directory_.find(request.page) != kNoFrame) break;
    if (const std::optional<HeldPage> held = load(lock, request, Content::kStored)) return *held;
    await_frame(lock, since);
  }
  ledger_.hit(request);
  ++counters_.hits;
  lock.unlock();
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
  Lock lock = latch_.take();
  add_own_lane();
  for (std::optional<Clock::time_point> since;; await_frame(lock, since)) {
    if (unused_ids_.empty()) {
      if (PageId{page_count()} == kNoPage) throw IoError("every page id is in use");
      unused_ids_.push_back(PageId{page_count_++});
    }
    const PageId page = unused_ids_.back();
    unused_ids_.pop_back();
    const auto give_back_id = [&] {
      if (index(page) + 1 == page_count_) {
        --page_count_;
      } else {
        unused_ids_.push_back(page);
      }
    };
    try {
      await_transfer(lock, page);
      ledger_.drain_all();
      if (directory_.find(page) != kNoFrame) fail_pin_count(page, "was fetched before it was made");
      if (const auto held = load(lock, {.page = page, .is_write = true}, Content::kZeros)) {
        return *held;
      }
    } catch (...) {
      give_back_id();
      throw;
    }
    give_back_id();
  }
}

void SharedCore::release_in_ledger(const HeldPage& held) noexcept {
  if (held.lane != nullptr) {
    // The guard came from another thread, whose lane may still have its pin.
    drain(*held.lane, latch_.take());
  }
  unlatch(held);
  unpin(held.page, held.is_write, held.hint);
}

void SharedCore::unpin(PageId page, bool dirty, Hint hint) noexcept {
  const Lock lock = latch_.take();
  if (Lane* lane = own_lane()) ledger_.drain(*lane);
  ledger_.unpin(page, dirty, hint);
  frame_came_.notify_one();
}

void SharedCore::drain(Lane& lane, const Lock& lock) noexcept {
  if (lock.owns_lock()) ledger_.drain(lane);
}

bool SharedCore::erase(PageId page) {
  Lock lock = latch_.take();
  for (;;) {
    await_transfer(lock, page);
    ledger_.drain_all();
    ledger_.throw_if_failed();
    const FrameId frame = directory_.find(page);
    if (frame == kNoFrame) return false;
    if (at(frame).state().is_flushing()) {
      latch_.outside(lock, [&] { at(frame).await_flush(); });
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

// Gives the failure of a load that it waited for.
std::optional<std::string> SharedCore::await_transfer(Lock& lock, PageId page) {
  for (auto found = transfers_.find(page); found != transfers_.end();
       found = transfers_.find(page)) {
    const std::shared_ptr<Transfer> transfer = found->second;
    load_counters_.writes_waited_for += transfer->is_write ? 1 : 0;
    transfer->ended.wait(lock, [&] { return transfer->has_ended; });
    if (transfer->failure) return transfer->failure;
  }
  return {};
}

// Each waiter throws an IoError of its own. After any other failure, they try for themselves.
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

// A release through a lane tells no one, so the wait is cut into short ones.
void SharedCore::await_frame(Lock& lock, std::optional<Clock::time_point>& since) {
  constexpr std::chrono::milliseconds kLongestNap{1};
  const Clock::time_point start = Clock::now();
  if (!since) since = start;
  if (std::chrono::duration_cast<std::chrono::milliseconds>(start - *since) >= frame_wait_) {
    fail_pool_full(frames_.size());
  }
  frame_came_.wait_for(lock, kLongestNap);
  load_counters_.frame_wait_ns += nanoseconds_since(start);
}

void SharedCore::stop_waiting_for_frames() {
  const Lock lock = latch_.take();
  frame_wait_ = {};
}

Counters SharedCore::counters() {
  const Lock lock = latch_.take();
  Counters result = counters_;
  result.hits += ledger_.hits_in_lanes();
  return result;
}

LoadCounters SharedCore::load_counters() {
  const Lock lock = latch_.take();
  LoadCounters result = load_counters_;
  result.policy_latch_wait_ns = latch_.waited_ns();
  result.page_latch_wait_ns = page_latch_wait_ns_;
  result.writes_waited_for += flushes_waited_for_;
  return result;
}

}  // namespace poolbench::detail
