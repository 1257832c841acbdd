#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <functional>
#include <queue>
#include <vector>

#include "pool/page_tables.hpp"
#include "poolbench/detail/pool_interface.hpp"
#include "poolbench/replacer.hpp"

namespace poolbench {

using detail::Request;

/// Everything that decides a pool's counts, and its page table.
struct PoolPlan {
  std::uint32_t frames = 0;
  /// A Simulator gets only page ids below it. A pool with storage takes any, and grows.
  std::uint32_t pages = 0;
  std::uint64_t seed = kDefaultSeed;
  Arguments arguments{};
  PageTableKind page_table = PageTableKind::kFlat;
};

// Out of line, to keep message building away from the replay loop.
[[noreturn, gnu::noinline]] void fail_pool_full(std::size_t frames);
[[noreturn, gnu::noinline]] void fail_bad_victim(FrameId victim, std::size_t frames);
[[noreturn, gnu::noinline]] void fail_pin_count(PageId page, const char* problem);

/// A built-in policy may name a victim for a reference with a ring, even while frames are free.
/// recycle() gives an unpinned frame that holds a page, or kNoFrame to go the usual way.
template <class Policy>
concept Recycles = requires(Policy policy, Access incoming) {
  policy.recycle(incoming);
};

/// See HitCounts.
template <class Policy>
concept OnlyCountsHits = requires(Policy policy) {
  policy.hit_counts();
};

/// Whether any page is pinned. A caller that knows of none spares the pool some checks.
enum class Pins : std::uint8_t { kMaybe, kNone };

/// The frames that hold no page. Its work is out of line, since each policy's loop would copy it.
class FreeFrames {
 public:
  explicit FreeFrames(std::uint32_t frames) : frames_(frames), count_(frames) {}

  [[nodiscard]] bool empty() const { return count_ == 0; }
  /// No frame from this one on has been taken yet.
  [[nodiscard]] std::uint32_t first_unused() const { return first_unused_; }
  [[gnu::noinline]] FrameId take_lowest();
  [[gnu::noinline]] void give_back(FrameId frame);

 private:
  [[maybe_unused]] std::uint32_t frames_;  // for an assertion
  std::uint32_t count_;
  std::uint32_t first_unused_ = 0;
  std::priority_queue<FrameId, std::vector<FrameId>, std::greater<>> given_back_;
};

/// The buffer pool's logic, written once. `Store` moves page bytes, or does nothing in `sim`.
template <class Policy, class PageTable, class Store>
class PoolCore {
 public:
  /// `extra` goes to the policy's constructor, after the Setup.
  template <class... Extra>
  PoolCore(const PoolPlan& plan, Store store, const Extra&... extra)
      : frames_(plan.frames, poolbench_frame{index(kNoPage), 0}),
        table_(PageTableSetup{plan.frames, plan.pages, frames_.data()}),
        store_(std::move(store)),
        policy_(Setup{view(), plan.pages, plan.seed, plan.arguments}, extra...),
        free_frames_(plan.frames) {}
  PoolCore(const PoolCore&) = delete;  // the policy looks at frames_
  PoolCore& operator=(const PoolCore&) = delete;

  /// Pins the page. A request to write also makes it dirty.
  [[gnu::always_inline]] FrameId fetch(const Request& request) { return use(request, true); }
  /// The same as fetch, then unpin, but the pin count is left alone.
  [[gnu::always_inline]] FrameId reference(const Request& request) { return use(request, false); }

  template <Pins kPins = Pins::kMaybe>
  [[gnu::always_inline]] FrameId use(const Request& request, bool stays_pinned) {
    assert(kPins == Pins::kMaybe || !has_pins());
    if (stays_pinned && has_pins() && pin_count(request.page) == kMostPins) [[unlikely]] {
      fail_pin_count(request.page, "has too many pins");
    }
    const FrameId frame = locate<kPins>(request);
    if (stays_pinned) {
      pin(frame, request.is_write);
    } else {
      at(frame).state |= request.is_write ? kDirty : 0;
      policy_.record_unpin(frame, request.is_write, request.hint);
      if (is_unpinned<kPins>(frame)) policy_.set_evictable(frame, true);
    }
    ++clock_;
    return frame;
  }

  /// Pins a page that storage does not hold yet. It is dirty, so that it gets there.
  FrameId create(PageId page) {
    assert(table_.find(page) == kNoFrame);
    Access access{.page = page, .time = clock_ + 1, .is_write = true};
    access.frame = take_frame(access);
    store_.zero(access.frame);
    admit(access);
    pin(access.frame, true);
    ++clock_;
    ++created_;
    return access.frame;
  }

  void unpin(PageId page, bool dirty, Hint hint) {
    const FrameId frame = table_.find(page);
    if (frame == kNoFrame || at(frame).state < kPin) fail_pin_count(page, "is not pinned");
    const std::uint32_t state = (at(frame).state - kPin) | (dirty ? kDirty : 0);
    at(frame).state = state;
    policy_.record_unpin(frame, dirty, hint);
    if (state < kPin) {
      --pinned_frames_;
      policy_.set_evictable(frame, true);
    }
  }

  /// Adds or removes a pin on a resident page, with no reference.
  void hold(PageId page, bool is_held) {
    const FrameId frame = table_.find(page);
    assert(frame != kNoFrame && (is_held || !is_unpinned(frame)));
    if (is_held) {
      if (is_unpinned(frame)) policy_.set_evictable(frame, false);
      pin(frame, false);
    } else if ((at(frame).state -= kPin) < kPin) {
      --pinned_frames_;
      policy_.set_evictable(frame, true);
    }
  }

  bool flush(PageId page) {
    if (!is_dirty(page)) return false;
    store_.write(page, table_.find(page));
    mark_flushed(table_.find(page));
    return true;
  }

  void flush_all() {
    assert(std::ranges::count_if(frames_, [](auto frame) { return frame.state >= kPin; }) ==
           static_cast<std::ptrdiff_t>(pinned_frames_));
    for_each_dirty([this](FrameId frame) { store_.write(view().page(frame), frame); });
    // The kernel may drop what a failed sync could not write, so pages stay dirty until here.
    store_.sync();
    for_each_dirty([this](FrameId frame) { mark_flushed(frame); });
  }

  bool erase(PageId page) {
    const FrameId frame = table_.find(page);
    if (frame == kNoFrame) return false;
    if (view().pinned(frame)) fail_pin_count(page, "is pinned, and cannot be deleted");
    policy_.remove(frame);
    table_.erase(page);
    give_back(frame);
    return true;
  }

  [[nodiscard]] std::uint32_t pin_count(PageId page) const { return state_of(page) / kPin; }
  [[nodiscard]] bool is_dirty(PageId page) const { return (state_of(page) & kDirty) != 0; }
  [[nodiscard]] Counters counters() const {
    Counters result = counters_;
    result.hits = clock_ - created_ - counters_.misses;
    return result;
  }
  [[nodiscard]] bool is_full_of_pins() const { return pinned_frames_ == frames_.size(); }
  [[nodiscard]] bool has_pins() const { return pinned_frames_ != 0; }
  [[nodiscard]] FrameView view() const { return FrameView(frames_); }
  [[nodiscard]] const PageTable& table() const { return table_; }
  [[nodiscard]] const Policy& policy() const { return policy_; }
  HitCounts* hit_counts() {
    if constexpr (OnlyCountsHits<Policy>) return policy_.hit_counts();
    return nullptr;
  }
  Store& store() { return store_; }

 private:
  static constexpr std::uint32_t kDirty = 1;
  static constexpr std::uint32_t kPin = 2;
  static constexpr std::uint32_t kMostPins = UINT32_MAX / kPin;

  poolbench_frame& at(FrameId frame) { return frames_[index(frame)]; }
  [[nodiscard]] std::uint32_t state_of(PageId page) const {
    const FrameId frame = table_.find(page);
    return frame == kNoFrame ? 0 : frames_[index(frame)].state;
  }
  template <Pins kPins = Pins::kMaybe>
  bool is_unpinned(FrameId frame) {
    return kPins == Pins::kNone || at(frame).state < kPin;
  }

  void pin(FrameId frame, bool dirty) {
    const std::uint32_t state = at(frame).state;
    pinned_frames_ += state < kPin ? 1 : 0;
    at(frame).state = (state + kPin) | (dirty ? kDirty : 0);
  }

  // Finds or loads the page, and tells the policy.
  template <Pins kPins = Pins::kMaybe>
  [[gnu::always_inline]] FrameId locate(const Request& request) {
    Access access{table_.find(request.page), request.page,     clock_ + 1,
                  request.next_use,          request.is_write, request.hint,
                  request.is_held,           request.ring,     request.logging};
    if (access.frame != kNoFrame) {
      assert(view().page(access.frame) == request.page);
      if (is_unpinned<kPins>(access.frame)) policy_.set_evictable(access.frame, false);
      policy_.record_hit(access);
      return access.frame;
    }
    if constexpr (Store::kHoldsBytes) {
      return load_out_of_line(request.page, request.next_use, request.is_write, request.hint,
                              request.ring, request.logging);
    } else {
      return load<kPins>(access);
    }
  }

  // Next to real I/O a call costs nothing, and the hit path stays short.
  [[gnu::noinline]] FrameId load_out_of_line(PageId page, std::uint64_t next_use, bool is_write,
                                             Hint hint, Ring ring, Logging logging) {
    return load({kNoFrame, page, clock_ + 1, next_use, is_write, hint, false, ring, logging});
  }

  template <Pins kPins = Pins::kMaybe>
  [[gnu::always_inline]] FrameId load(Access access) {
    access.frame = take_frame<kPins>(access);
    try {
      store_.read(access.page, access.frame);
    } catch (...) {
      give_back(access.frame);
      throw;
    }
    admit(access);
    ++counters_.misses;
    return access.frame;
  }

  [[gnu::always_inline]] void admit(const Access& access) {
    assert(is_unpinned(access.frame));
    table_.insert(access.page, access.frame);
    at(access.frame) = {index(access.page), 0};
    policy_.record_load(access);
  }

  template <Pins kPins = Pins::kMaybe>
  [[gnu::always_inline]] FrameId take_frame(const Access& incoming) {
    if constexpr (Recycles<Policy>) {
      if (incoming.ring.id != 0) [[unlikely]] {
        const FrameId frame = policy_.recycle(incoming);
        if (frame != kNoFrame) return vacate(frame);
      }
    }
    if (!free_frames_.empty()) [[unlikely]] {
      return free_frames_.take_lowest();
    }
    if (kPins != Pins::kNone && is_full_of_pins()) fail_pool_full(frames_.size());
    return vacate(policy_.evict(incoming));
  }

  [[gnu::always_inline]] FrameId vacate(FrameId victim) {
    if (index(victim) >= frames_.size() || at(victim).state >= kPin) {
      fail_bad_victim(victim, frames_.size());
    }
    const PageId page{at(victim).page};
    assert(table_.find(page) == victim);
    if (Store::kHoldsBytes && at(victim).state == kDirty) write_back(page, victim);
    counters_.dirty_evictions += at(victim).state;  // 1 or 0: a branch here is hard to predict
    table_.erase(page);
    ++counters_.evictions;
    return victim;
  }

  void write_back(PageId page, FrameId victim) {
    try {
      store_.write(page, victim);
    } catch (...) {
      policy_.record_load({.frame = victim, .page = page, .time = clock_});
      policy_.record_unpin(victim, true, Hint::kLove);
      policy_.set_evictable(victim, true);
      throw;
    }
  }

  void give_back(FrameId frame) {
    at(frame) = {index(kNoPage), 0};
    free_frames_.give_back(frame);
  }

  void mark_flushed(FrameId frame) {
    at(frame).state &= ~kDirty;
    ++counters_.flushes;
    policy_.record_flush(frame);
  }

  template <class Visit>
  void for_each_dirty(Visit visit) {
    for (std::uint32_t frame = 0; frame < free_frames_.first_unused(); ++frame) {
      if (view().dirty(FrameId{frame})) visit(FrameId{frame});
    }
  }

  FlatArray<poolbench_frame> frames_;
  PageTable table_;
  Store store_;
  Policy policy_;
  FreeFrames free_frames_;
  std::size_t pinned_frames_ = 0;
  std::uint64_t clock_ = 0;
  std::uint64_t created_ = 0;
  Counters counters_;  // without the hits, which follow from the clock
};

}  // namespace poolbench
