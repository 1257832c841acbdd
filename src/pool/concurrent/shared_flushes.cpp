// Writing pages that stay resident.
#include "pool/concurrent/shared_core.hpp"

namespace poolbench::detail {

// Ends the frame's flush, whether or not the write succeeds.
void SharedCore::write_flushing(PageId page, FrameId frame) {
  try {
    storage_.write(page, bytes(frame));
  } catch (...) {
    at(frame).end_flush(false);
    throw;
  }
  at(frame).end_flush(true);
}

// The page may have been changed again, or have left. The lanes must just have been drained.
void SharedCore::note_clean(PageId page) {
  const FrameId frame = directory_.find(page);
  if (frame != kNoFrame && !at(frame).state().is_dirty()) ledger_.note_flush(page);
}

bool SharedCore::flush(PageId page) {
  FrameId frame = kNoFrame;
  {
    const Lock lock(latch_);
    await_transfer(page);
    frame = directory_.find(page);
  }
  if (frame == kNoFrame || !at(frame).begin_flush(page)) return false;
  write_flushing(page, frame);
  const Lock lock(latch_);
  ++counters_.flushes;
  ledger_.drain_all();
  note_clean(page);
  return true;
}

// The kernel may drop what a failed sync could not write, so those pages become dirty again. One
// call runs at a time, or a second could pass over them as clean.
void SharedCore::flush_all() {
  const Lock one_at_a_time(flush_all_mutex_);
  std::vector<std::pair<FrameId, PageId>> written;
  try {
    for (std::uint32_t number = 0; number < frame_count(); ++number) {
      const FrameId frame{number};
      const PageId page = at(frame).state().page();
      if (!at(frame).begin_flush(page)) continue;
      write_flushing(page, frame);
      written.emplace_back(frame, page);
    }
    storage_.sync();
  } catch (...) {
    for (const auto& [frame, page] : written) at(frame).make_dirty(page);
    throw;
  }
  const Lock lock(latch_);
  counters_.flushes += written.size();
  ledger_.drain_all();
  for (const auto& [frame, page] : written) note_clean(page);
  ledger_.throw_if_failed();
}

void SharedCore::clean(FrameId frame, std::uint32_t idle) {
  const SharedFrame::State state = at(frame).state();
  if (!state.is_dirty()) return;
  const std::uint32_t touched_at = at(frame).touched_at.load(std::memory_order_relaxed);
  if (evictions_so_far() - touched_at < idle || !at(frame).try_begin_flush(state.page())) return;
  bool was_written = true;
  try {
    write_flushing(state.page(), frame);
  } catch (...) {
    was_written = false;  // it stays dirty, so an eviction or a flush will meet the error
  }
  const Lock lock(latch_);
  ++(was_written ? load_counters_.cleaner_writes : load_counters_.failed_writes);
  ledger_.drain_all();
  note_clean(state.page());
}

}  // namespace poolbench::detail
