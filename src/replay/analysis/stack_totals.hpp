#pragma once

#include <numeric>
#include <string>

#include "os/progress.hpp"
#include "trace/trace.hpp"

namespace poolbench {

/// The counters of a stack algorithm, whose larger pools hold all that its smaller ones do, for
/// pools of every depth from one pass. It treats a pin as a plain reference, and ignores unpins
/// and deletes.
///
/// A Stack has reference(batch, depths), which gives the depth that each page had, or 0 if it is
/// new or the event is no reference; and for_each_depth(visit), which calls visit(page, depth) for
/// each page so far.
class StackTotals {
 public:
  template <class Stack>
  StackTotals(const Trace& trace, std::uint64_t warmup, Stack stack, std::uint32_t deepest,
              const std::string& policy);

  [[nodiscard]] std::uint32_t deepest() const { return hits_.size() - 1; }
  /// Of the pool that holds the pages down to that depth, and has that many frames in use.
  [[nodiscard]] Counters at(std::uint32_t depth, std::uint32_t frames) const {
    const Writes writes = writes_.empty() ? Writes{} : writes_[depth];
    const std::uint64_t misses = references_ - hits_[depth];
    const std::uint64_t free_frames_taken = frames - std::min(frames, pages_in_warmup_);
    return {hits_[depth], misses, misses - free_frames_taken, writes.dirty_evictions,
            writes.flushes};
  }

 private:
  struct Writes {
    std::uint64_t dirty_evictions = 0;
    std::uint64_t flushes = 0;
  };

  // Both by depth. The second is empty for a trace without writes.
  FlatArray<std::uint64_t> hits_;
  FlatArray<Writes> writes_;
  std::uint64_t references_ = 0;
  std::uint32_t pages_in_warmup_ = 0;
};

// A page at depth d is resident in pools of depth d or more. Likewise it is dirty in pools from
// some depth on, so sinking below that is a write-back at each depth that it passed.
// The arrays first hold the differences from one depth to the next.
template <class Stack>
StackTotals::StackTotals(const Trace& trace, std::uint64_t warmup, Stack stack,
                         std::uint32_t deepest, const std::string& policy)
    : hits_(std::size_t{deepest} + 1),
      writes_(trace.writes != 0 ? hits_.size() : 0),
      references_(trace.references - warmup) {
  constexpr std::uint32_t kNeverDirty = UINT32_MAX;
  constexpr std::size_t kLookahead = 16;
  const bool has_writes = trace.writes != 0;
  FlatArray<std::uint32_t> dirty_from(has_writes ? trace.distinct_pages() : 0, kNeverDirty);
  std::uint64_t to_warm = warmup;
  bool is_warm = warmup == 0;
  const auto sink_to = [&](PageId page, std::uint32_t depth) {
    std::uint32_t& from = dirty_from[index(page)];
    if (from >= depth) return;
    if (is_warm) {
      ++writes_[from].dirty_evictions;
      --writes_[depth].dirty_evictions;
    }
    from = depth;
  };

  std::vector<std::uint32_t> depths(std::min<std::size_t>(kChunkEvents, trace.event_count()));
  const auto take = [&](const Batch batch) {
    stack.reference(batch, depths.data());
    for (std::size_t at = 0; has_writes && at < batch.size(); ++at) {
      if (at + kLookahead < batch.size()) {
        prefetch_element(dirty_from, index(batch.pages[at + kLookahead]));
      }
      sink_to(batch.pages[at], depths[at]);
      if (batch.kind(at).is_reference() && batch.kind(at).is_write()) {
        dirty_from[index(batch.pages[at])] = 1;
      }
    }
    return std::span(depths).first(batch.size());
  };

  Progress progress("finding " + policy + "'s stack distances", trace.event_count());
  ChunkReader reader;
  for (std::size_t chunk = 0; chunk < trace.events.chunks(); ++chunk) {
    const Batch batch = reader.read(trace.events, chunk);
    std::size_t cold = 0;
    if (!is_warm) {
      while (cold < batch.size() && to_warm != 0) to_warm -= batch.kind(cold++).is_reference();
      take(batch.slice(0, cold));
      for (std::size_t at = 0; at < cold; ++at) {
        pages_in_warmup_ += depths[at] == 0 && batch.kind(at).is_reference() ? 1 : 0;
      }
      if (to_warm == 0 && has_writes) stack.for_each_depth(sink_to);
      is_warm = to_warm == 0;
    }
    for (const std::uint32_t depth : take(batch.slice(cold, batch.size() - cold))) ++hits_[depth];
    progress.advance(batch.size());
  }
  hits_[0] = 0;
  if (has_writes) stack.for_each_depth(sink_to);
  for (const std::uint32_t depth : dirty_from) {
    if (depth != kNeverDirty) ++writes_[depth].flushes;
  }
  std::partial_sum(hits_.begin(), hits_.end(), hits_.begin());
  for (std::size_t depth = 1; depth < writes_.size(); ++depth) {
    writes_[depth].dirty_evictions += writes_[depth - 1].dirty_evictions;
    writes_[depth].flushes += writes_[depth - 1].flushes;
  }
}

}  // namespace poolbench
