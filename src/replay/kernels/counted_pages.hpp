// The loop of a policy whose hits only raise a count, and whose victims come from a queue.
#pragma once

#include <array>
#include <bit>
#include <cmath>

#include "replay/kernels/kernel.hpp"

namespace poolbench {

/// A page's state in a byte: 0 if it is absent, or else 1 more than its count; and two flags.
enum class PageCount : std::uint8_t { kAbsent, kZero };
inline constexpr unsigned kWatched = 0x80;
inline constexpr unsigned kInSecondQueue = 0x40;  ///< only while it is watched
inline constexpr unsigned kHighestCount = kInSecondQueue - 2;

inline unsigned unwatched(PageCount state) { return static_cast<unsigned>(state) % kInSecondQueue; }

/// Page ids in an array, which slides back to its start now and then.
class PageQueue {
 public:
  static constexpr std::size_t kLongestDelay = 1024;  ///< the most evictions that may be put off

  explicit PageQueue(std::size_t frames) : room_(frames + 2 * kLongestDelay), store_(3 * room_) {}

  /// For as many pushes as the evictions that were put off can make.
  void make_room() {
    watched_end = std::max(watched_end, oldest);
    if (end < limit()) return;
    watched_end -= oldest - store_.data();
    end = std::copy(oldest, end, store_.data());
    oldest = store_.data();
  }
  void push(PageId page) {
    make_room();
    *end++ = page;
  }
  /// While `end` is below it, make_room() has nothing to do.
  [[nodiscard]] const PageId* limit() const { return store_.data() + 2 * room_; }
  void clear() { oldest = watched_end = end = store_.data(); }
  [[nodiscard]] std::size_t size() const { return end - oldest; }

 private:
  std::size_t room_;
  FlatArray<PageId> store_;

 public:
  PageId* oldest = store_.data();
  PageId* watched_end = oldest;
  PageId* end = oldest;
  std::size_t victims = 0;  ///< among the watched pages, at least
};

/// Evictions are put off, and then done together in a loop of their own. That changes nothing so
/// long as no page that they will pass is referenced meanwhile. So the next pages in line are
/// *watched*, and a reference to one has the evictions done first.
///
/// Queues has fill(page), for a free frame; replace(pages), which evicts a page for each and takes
/// the flag off all that it passes; watch(), which says how many evictions are sure to stay among
/// watched pages; and spare(state), which hears of a hit on a watched page.
template <class Queues>
class CountedPages : public KernelLoop {
 public:
  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    constexpr std::size_t kFewestToDelay = 6;
    constexpr std::size_t kEagerStretch = 200;
    const PageId* const pages = batch.pages.data();
    for (std::size_t at = 0, end = batch.size(); at < end;) {
      const std::size_t room = free_frames_ != 0 ? free_frames_ : queues().watch();
      if (free_frames_ == 0 && room < kFewestToDelay) {
        for (const std::size_t stop = std::min(at + kEagerStretch, end); at < stop; ++at) {
          queues().prefetch(pages[at + kKernelLookahead]);
          missed[at] = use_at_once(pages[at]);
        }
        continue;
      }
      at = run(pages, at, end, std::min(room, incoming_.size()), missed);
      for (; at < end && static_cast<unsigned>(states_[index(pages[at])]) >= kWatched; ++at) {
        missed[at] = use_at_once(pages[at]);
      }
    }
  }

  [[nodiscard]] SizeBits holders(PageId page) const {
    return static_cast<SizeBits>(states_[index(page)] != PageCount::kAbsent);
  }

 protected:
  void prefetch(PageId page) const { prefetch_element(states_, index(page)); }

  CountedPages(const KernelPlan& plan, unsigned initial, unsigned most)
      : frames_(plan.sizes.front()),
        stride_(std::clamp<std::size_t>(static_cast<std::size_t>(3 * std::sqrt(frames_)), 24,
                                        PageQueue::kLongestDelay)),
        states_(plan.pages),
        free_frames_(frames_) {
    for (unsigned state = 0; state < after_use_.size(); ++state) {
      after_use_[state] =
          static_cast<PageCount>(1 + (state == 0 ? initial : std::min(state, most)));
    }
  }

  /// Watches up to a stride more of the queue, but for its newest `spared`. Those that have a state
  /// up to `most` are victims.
  void watch_more(PageQueue& queue, unsigned most, unsigned flags = kWatched,
                  std::size_t spared = 0) {
    PageCount* const states = states_.data();
    const PageId* page = std::max(queue.watched_end, queue.oldest);
    const std::size_t watched =
        std::min({page - queue.oldest + stride_, kMostStrides * stride_, queue.size() - spared});
    const PageId* const end = queue.watched_end = queue.oldest + watched;
    std::size_t victims = 0;
#pragma GCC unroll 4
    for (; page < end; ++page) {
      const auto state = static_cast<unsigned>(states[index(*page)]);
      victims += state < most + 1;
      states[index(*page)] = static_cast<PageCount>(state | flags);
    }
    queue.victims += victims;
  }

  void stop_watching(PageQueue& queue) {
    for (; queue.watched_end > queue.oldest; --queue.watched_end) {
      PageCount& state = states_[index(queue.watched_end[-1])];
      state = static_cast<PageCount>(unwatched(state));
    }
    queue.victims = 0;
  }

  [[nodiscard]] bool runs_low(const PageQueue& queue) const {
    return queue.victims <= 6 + stride_ / 16;
  }

  /// Lowers the page's count, or evicts it. Returns the new state.
  static unsigned lower(PageCount& state) {
    const unsigned lowered = unwatched(state) - 1;
    state = static_cast<PageCount>(lowered);
    return lowered;
  }

  const std::size_t frames_;
  const std::size_t stride_;
  FlatArray<PageCount> states_;
  std::size_t free_frames_;
  std::array<PageCount, kInSecondQueue> after_use_{};  // by the state before

 private:
  static constexpr std::size_t kMostStrides = 8;  // or too many hits would be on watched pages

  Queues& queues() { return static_cast<Queues&>(*this); }

  // Returns where it stopped: at the end, after `most` misses, or at a watched page.
  std::size_t run(const PageId* pages, std::size_t at, std::size_t end, std::size_t most,
                  SizeBits* missed) {
    PageCount* const states = states_.data();
    PageId* const full = incoming_.data() + most;
    auto left = -static_cast<std::ptrdiff_t>(most);  // it counts up to 0, which saves a comparison
#pragma GCC unroll 4
    while (at < end) {
      const PageId page = pages[at];
      const auto state = static_cast<std::uint8_t>(states[index(page)]);
      if (state >= kWatched) break;
      states[index(page)] = after_use_[state];
      full[left] = page;
      missed[at++] = static_cast<SizeBits>(state == 0);
      if ((left += state == 0) == 0) break;
    }
    const std::span<const PageId> loaded(incoming_.data(), full + left);
    if (free_frames_ == 0) {
      queues().replace(loaded);
    } else {
      for (const PageId page : loaded) queues().fill(page);
      free_frames_ -= loaded.size();
    }
    return at;
  }

  SizeBits use_at_once(PageId page) {
    const PageCount state = states_[index(page)];
    const unsigned flags = static_cast<unsigned>(state) - unwatched(state);
    if (flags != 0) queues().spare(static_cast<unsigned>(state) - kWatched);
    states_[index(page)] =
        static_cast<PageCount>(static_cast<unsigned>(after_use_[unwatched(state)]) | flags);
    if (state == PageCount::kAbsent) queues().replace({&page, 1});
    return static_cast<SizeBits>(state == PageCount::kAbsent);
  }

  std::array<PageId, PageQueue::kLongestDelay> incoming_{};
};

}  // namespace poolbench
