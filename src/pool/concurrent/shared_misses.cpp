// A miss: emptying a frame, and filling it.
#include <cassert>
#include <cstring>

#include "pool/concurrent/shared_core.hpp"

namespace poolbench::detail {

// Gives nothing if every frame is pinned.
std::optional<HeldPage> SharedCore::load(const Request& request, Content content) {
  const PageId page = request.page;
  HeldPage held{.page = page, .is_write = request.is_write, .hint = request.hint};
  assert(directory_.find(page) == kNoFrame && !transfers_.contains(page));
  directory_.reserve(page);
  transfers_.emplace(page, std::make_shared<Transfer>());
  std::exception_ptr failure;
  try {
    if (const auto victim = ledger_.admit(request)) held.frame = vacate(*victim, held);
  } catch (...) {
    failure = std::current_exception();
  }
  if (held.frame != kNoFrame) {
    const std::span<std::byte> buffer = bytes(held.frame);
    held.bytes = buffer.data();
    held.was_read = content == Content::kStored;
    failure = latch_.outside([&] {
      if (held.was_read) return storage_.read(page, buffer);
      std::memset(buffer.data(), 0, buffer.size());
    });
    if (failure) {
      withdraw(page);
      free_frame(held.frame);
    }
  }
  end_transfer(page, failure);
  if (failure) std::rethrow_exception(failure);
  if (held.frame == kNoFrame) return std::nullopt;

  counters_.misses += held.was_read ? 1 : 0;
  at(held.frame).slot.store(ledger_.slot_of(page), std::memory_order_relaxed);
  touch(held.frame);
  at(held.frame).open(page, request.is_write);
  directory_.set(page, held.frame);
  return held;
}

// Gives an empty frame, beginning with the victim that the ledger has just let go. If that one was
// latched a moment ago, or cannot be written, it goes back in, pinned so that the ledger names
// another. Where none is left, the incoming page is withdrawn, and the answer is kNoFrame.
FrameId SharedCore::vacate(PageId victim, HeldPage& incoming) {
  constexpr int kMostFailedWrites = 8;
  std::vector<PageId> spared;
  std::exception_ptr failure;
  int failed_writes = 0;
  FrameId emptied = kNoFrame;
  for (std::optional<PageId> next = victim; next;) {
    if (*next == kNoPage) {
      assert(!free_frames_.empty());  // the ledger has as many slots as there are frames
      emptied = free_frames_.back();
      free_frames_.pop_back();
      break;
    }
    const FrameId frame = directory_.find(*next);
    assert(frame != kNoFrame && at(frame).state().page() == *next);
    if (at(frame).try_close(SharedFrame::Flushing::kAllowed)) {
      const std::exception_ptr error = write_back(*next, frame, incoming);
      if (!error) {
        emptied = frame;
        break;
      }
      failure = error;
      ++failed_writes;
    }
    spared.push_back(*next);
    next = readmit(*next, incoming.page, failed_writes == kMostFailedWrites);
    spared_.insert(spared.back());
  }
  for (const PageId page : spared) {
    ledger_.unpin(page, false, Hint::kLove);
    spared_.erase(spared_.find(page));
  }
  if (emptied == kNoFrame && failure) std::rethrow_exception(failure);
  return emptied;
}

// Empties the closed frame. If its page cannot be written, opens it again and gives the failure.
std::exception_ptr SharedCore::write_back(PageId victim, FrameId frame, HeldPage& incoming) {
  directory_.set(victim, kNoFrame);
  ledger_.note_departure(victim);
  if (at(frame).state().is_dirty()) {  // also while a flush is still writing it
    transfers_.emplace(victim, std::make_shared<Transfer>()).first->second->is_write = true;
    bool is_own_write = false;
    std::exception_ptr failure = latch_.outside([&] {
      at(frame).await_flush();
      is_own_write = at(frame).state().is_dirty();
      if (is_own_write) storage_.write(victim, bytes(frame));
    });
    incoming.wrote_back = true;
    ++load_counters_.writes_waited_for;
    end_transfer(victim);
    if (failure) {
      ++load_counters_.failed_writes;
      ledger_.drain_all();
      at(frame).reopen();
      directory_.set(victim, frame);
      return failure;
    }
    counters_.dirty_evictions += is_own_write ? 1 : 0;
  }
  note_eviction(at(frame));
  at(frame).clear();
  return {};
}

// Puts a victim that could not leave back in the ledger. Gives the next, as Ledger::admit() does.
std::optional<PageId> SharedCore::readmit(PageId page, PageId incoming, bool gives_up) {
  SharedFrame& frame = at(directory_.find(page));
  const Request request{.page = page, .is_write = frame.state().is_dirty()};
  const std::optional<PageId> victim = gives_up ? std::nullopt : ledger_.admit(request);
  if (!victim) {
    withdraw(incoming);
    ledger_.admit(request);
  }
  frame.slot.store(ledger_.slot_of(page), std::memory_order_relaxed);
  return victim;
}

void SharedCore::withdraw(PageId incoming) {
  ledger_.unpin(incoming, false, Hint::kLove);
  ledger_.remove(incoming);
}

void SharedCore::free_frame(FrameId frame) {
  at(frame).clear();
  free_frames_.push_back(frame);
  frame_came_.notify_one();
}

// The estimate falls fast and rises slowly, and so stays near the low end.
void SharedCore::note_eviction(const SharedFrame& frame) {
  ++counters_.evictions;
  if (!has_cleaners_) return;
  const std::uint32_t now = evictions_so_far();
  eviction_clock_.store(now + 1, std::memory_order_relaxed);
  if (!frame.state().was_ever_dirty()) return;
  const float change =
      static_cast<float>(now - frame.touched_at.load(std::memory_order_relaxed)) - usual_idleness();
  idleness_.store(usual_idleness() + change / (change < 0 ? 8.0F : 512.0F),
                  std::memory_order_relaxed);
}

}  // namespace poolbench::detail
