// A replay in `sim` that tells what each event did. A timed replay never pays for that.
#pragma once

#include "os/interrupt.hpp"
#include "replay/cell.hpp"

namespace poolbench {

/// Works out a pool's content from the frame that each event used.
class PoolContent {
 public:
  struct Change {
    bool is_miss = false;
    PageId gone = kNoPage;  ///< evicted, or deleted
    bool is_written_back = false;
  };
  struct Slot {
    PageId page = kNoPage;
    bool is_dirty = false;
  };

  explicit PoolContent(std::uint32_t frames) : slots_(frames, Slot{}) {}

  Change take(PageId page, EventKind kind, FrameId frame) {
    if (frame == kNoFrame) return {};  // a delete of a page that is not there
    Slot& slot = slots_[index(frame)];
    if (kind.action() == Action::kDelete) return {.gone = std::exchange(slot, {}).page};
    // Without a branch, since hit or miss cannot be predicted. kNoPage is all ones.
    const bool is_miss = slot.page != page;
    const Change change{is_miss, PageId{index(slot.page) | (is_miss - 1U)},
                        slot.is_dirty > !is_miss};
    slot = {page, kind.is_write() + (slot.is_dirty > is_miss) != 0};
    return change;
  }
  /// The page that the frame has now, which its next use will hit or evict.
  [[nodiscard]] PageId page_in(FrameId frame) const {
    return frame == kNoFrame ? kNoPage : slots_[index(frame)].page;
  }
  void prefetch(FrameId frame) const { prefetch_element(slots_, index(frame)); }
  [[nodiscard]] std::span<const Slot> slots() const { return slots_; }

 private:
  FlatArray<Slot> slots_;
};

/// A cell's replay, a chunk at a time.
class FollowedReplay {
 public:
  FollowedReplay(const Cell& cell, const Settings& settings, Events events)
      : events_(std::move(events)), pool_(make_simulator(*cell.policy, cell.plan(settings))) {}

  /// Replays the next chunk, and gives the frame of each of its events. The batch lasts until the
  /// next call. Throws as a replay does, and Interrupted.
  Batch next(std::vector<FrameId>& frames) {
    throw_if_interrupted();
    const Batch batch = reader_.read(events_, chunk_++);
    frames.resize(batch.size());
    try {
      pool_->replay_and_note(batch, frames.data());
    } catch (const PolicyError& error) {
      throw PolicyError("at reference " + std::to_string(pool_->counters().references() + 1) +
                        ": " + error.what());
    }
    return batch;
  }

 private:
  Events events_;
  std::unique_ptr<Simulator> pool_;
  ChunkReader reader_;
  std::size_t chunk_ = 0;
};

}  // namespace poolbench
