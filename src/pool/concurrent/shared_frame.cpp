#include "pool/concurrent/shared_frame.hpp"

#include <array>

#include "base/mutex.hpp"

namespace poolbench::detail {
namespace {

// Where threads sleep until a frame changes. Frames share the lots, so that each needs only its
// word.
struct ParkingLot {
  Mutex mutex;
  std::condition_variable changed;
};

ParkingLot& lot_of(const SharedFrame* frame) {
  static auto* const lots = new std::array<ParkingLot, 256>;  // a pool may end after statics do
  return (*lots)[reinterpret_cast<std::uintptr_t>(frame) / sizeof(SharedFrame) % lots->size()];
}

}  // namespace

// kParked is set and cleared only under the lot's mutex, so no wake-up is lost.
template <class IsReady>
void SharedFrame::park_until(IsReady is_ready, std::uint64_t flags) {
  constexpr int kSpins = 200;  // most latches are held for less than a sleep takes
  for (int spin = 0; spin < kSpins; ++spin) {
    if (is_ready(state().word)) return;
  }
  ParkingLot& lot = lot_of(this);
  const Lock lock(lot.mutex);
  while (!is_ready(word_.fetch_or(kParked | flags))) lot.mutex.wait(lot.changed);
}

void SharedFrame::wake() {
  ParkingLot& lot = lot_of(this);
  {
    const Lock lock(lot.mutex);
    word_.fetch_and(~kParked);
  }
  lot.changed.notify_all();
}

void SharedFrame::become(std::uint64_t word) {
  if ((word_.exchange(word) & kParked) != 0) wake();
}

void SharedFrame::remove_flags(std::uint64_t flags) {
  if ((word_.fetch_and(~flags) & kParked) != 0) wake();
}

void SharedFrame::latch(PageId page, bool is_write) {
  while (!try_latch(page, is_write)) {
    park_until([&](std::uint64_t word) { return (word & blockers_of(is_write)) == 0; },
               is_write ? kWriterWaits : 0);
  }
}

bool SharedFrame::try_close(Flushing flushing) {
  const std::uint64_t blockers =
      kReaders | kWriter | (flushing == Flushing::kRefused ? kFlushing : 0);
  std::uint64_t word = word_.load();
  do {
    if ((word & blockers) != 0) return false;
  } while (!word_.compare_exchange_weak(word, word | kClosed));
  return true;
}

bool SharedFrame::try_begin_flush(PageId page) {
  std::uint64_t word = word_.load();
  do {
    if (State{word}.page() != page || (word & (kFlushBlockers | kDirty)) != kDirty) return false;
  } while (!word_.compare_exchange_weak(word, word | kFlushing));
  return true;
}

bool SharedFrame::begin_flush(PageId page) {
  const auto is_needless = [&](State now) { return now.page() != page || !now.is_dirty(); };
  while (!try_begin_flush(page)) {
    if (is_needless(state())) return false;
    park_until(
        [&](std::uint64_t word) { return is_needless({word}) || (word & kFlushBlockers) == 0; });
  }
  return true;
}

void SharedFrame::await_flush() {
  park_until([](std::uint64_t word) { return (word & kFlushing) == 0; });
}

void SharedFrame::make_dirty(PageId page) {
  std::uint64_t word = word_.load();
  while (State{word}.page() == page && (word & kClosed) == 0 &&
         !word_.compare_exchange_weak(word, word | kDirty)) {
  }
}

}  // namespace poolbench::detail
