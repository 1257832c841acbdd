// A frame's page, state and latch, in one atomic word.
//
//     empty --open()--> open --try_close()--> closed --clear()--> empty
//                        ^----------reopen()-----'      (its write-back failed)
//
// Only an open frame can be latched, and only one that is not latched can be closed; so a latch is
// also a pin. An open frame has readers, or one writer, or neither. While it has no writer it may
// also be flushing, which keeps writers out but not readers, and does not stop it being closed.
// An empty frame is on the free list, or belongs to the one thread that is reading a page into it.
#pragma once

#include <atomic>
#include <cassert>
#include <cstdint>

#include "poolbench/types.hpp"

namespace poolbench::detail {

class alignas(16) SharedFrame {
 public:
  /// A look at the word.
  struct State {
    std::uint64_t word;

    [[nodiscard]] PageId page() const { return PageId{static_cast<std::uint32_t>(word >> 32U)}; }
    [[nodiscard]] bool is_latched() const { return (word & (kReaders | kWriter)) != 0; }
    [[nodiscard]] bool is_dirty() const { return (word & kDirty) != 0; }
    [[nodiscard]] bool was_ever_dirty() const { return (word & kEverDirty) != 0; }
    [[nodiscard]] bool is_flushing() const { return (word & kFlushing) != 0; }
  };
  [[nodiscard]] State state() const { return {word_.load(std::memory_order_acquire)}; }

  /// Fails if the frame no longer holds that page, or if it would have to wait.
  bool try_latch(PageId page, bool is_write) {
    const std::uint64_t blockers = blockers_of(is_write);
    std::uint64_t word = word_.load(std::memory_order_relaxed);
    do {
      if (State{word}.page() != page || (word & blockers) != 0) return false;
    } while (!word_.compare_exchange_weak(word, latched(word, is_write), std::memory_order_acquire,
                                          std::memory_order_relaxed));
    return true;
  }
  /// The caller keeps the frame open, by a pin in the ledger. A waiting writer holds off new
  /// readers.
  void latch(PageId page, bool is_write);
  void unlatch(bool is_write) {
    const std::uint64_t old = word_.fetch_sub(is_write ? kWriter : 1, std::memory_order_release);
    assert((old & (is_write ? kWriter : kReaders)) != 0 && (old & kClosed) == 0);
    if ((old & kParked) != 0 && (old & kReaders) <= 1) wake();
  }

  /// The caller then holds its latch.
  void open(PageId page, bool is_write) {
    assert(state().page() == kNoPage);
    become(latched(word_of(page), is_write));
  }
  enum class Flushing : std::uint8_t { kAllowed, kRefused };
  bool try_close(Flushing flushing);
  void reopen() { remove_flags(kClosed); }
  void clear() {
    assert((state().word & kClosed) != 0 && !state().is_latched());
    become(kEmpty);
  }

  /// Fails unless the frame is open, holds that page dirty, and has no writer or other flush.
  bool try_begin_flush(PageId page);
  /// Waits its turn. False once the frame no longer holds that page dirty.
  bool begin_flush(PageId page);
  void end_flush(bool was_written) { remove_flags(kFlushing | (was_written ? kDirty : 0)); }
  void await_flush();
  /// After a failed sync. It does nothing unless the frame is open with that page.
  void make_dirty(PageId page);

  std::atomic<FrameId> slot{kNoFrame};       ///< the frame by which the policy knows the page
  std::atomic<std::uint32_t> touched_at{0};  ///< in evictions; kept only for cleaners

 private:
  static constexpr std::uint64_t kReaders = (1U << 24U) - 1;
  static constexpr std::uint64_t kTooManyReaders = 1U << 23U;
  static constexpr std::uint64_t kWriter = 1U << 24U;
  static constexpr std::uint64_t kWriterWaits = 1U << 25U;
  static constexpr std::uint64_t kFlushing = 1U << 26U;
  static constexpr std::uint64_t kClosed = 1U << 27U;
  static constexpr std::uint64_t kDirty = 1U << 28U;
  static constexpr std::uint64_t kEverDirty = 1U << 29U;
  static constexpr std::uint64_t kParked = 1U << 30U;  // a thread sleeps until the word changes
  static constexpr std::uint64_t kEmpty = (std::uint64_t{index(kNoPage)} << 32U) | kClosed;
  static constexpr std::uint64_t kFlushBlockers = kClosed | kWriter | kFlushing;

  static std::uint64_t word_of(PageId page) { return std::uint64_t{index(page)} << 32U; }
  static std::uint64_t blockers_of(bool is_write) {
    return kClosed | kWriter | (is_write ? kReaders | kFlushing : kWriterWaits | kTooManyReaders);
  }
  static std::uint64_t latched(std::uint64_t word, bool is_write) {
    return is_write ? (word | kWriter | kDirty | kEverDirty) & ~kWriterWaits : word + 1;
  }

  void become(std::uint64_t word);
  void remove_flags(std::uint64_t flags);
  void wake();
  template <class IsReady>
  void park_until(IsReady is_ready, std::uint64_t flags = 0);

  std::atomic<std::uint64_t> word_{kEmpty};
};

}  // namespace poolbench::detail
