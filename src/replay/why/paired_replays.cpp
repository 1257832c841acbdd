#include "replay/why/paired_replays.hpp"

#include "os/forked.hpp"
#include "pool/plugin_loader.hpp"

namespace poolbench {
namespace {

constexpr std::uint64_t kChunkOfFrames = kChunkEvents * sizeof(FrameId);

}  // namespace

PairedReplays::PairedReplays(const Cell& first, const Cell& second, const Settings& settings,
                             CellEvents& events)
    : chunks_(first.trace->events.chunks()) {
  prepare(0, first, settings, events.of(first, settings));
  prepare(1, second, settings, events.of(second, settings));
  if (settings.threads != 1) ahead_.run_ahead();
}

void PairedReplays::prepare(std::size_t side, const Cell& cell, const Settings& settings,
                            const Events& events) {
  if (python_traits(*cell.policy->entry) == nullptr) {
    replays_[side].emplace(cell, settings, events);
    return;
  }
  const File& file = files_[side].emplace(
      File::temporary(scratch_directory(), "a replay for --why (TMPDIR moves it)"));
  call_forked([&] {
    FollowedReplay replay(cell, settings, events);
    std::vector<FrameId> frames;
    for (std::size_t chunk = 0; chunk < events.chunks(); ++chunk) {
      replay.next(frames);
      file.write_at(chunk * kChunkOfFrames, std::as_bytes(std::span(frames)));
    }
    return std::string();
  });
}

bool PairedReplays::replay_chunk(FramePair& frames) {
  for (std::size_t side = 0; side < 2; ++side) {
    if (replays_[side]) {
      replays_[side]->next(frames[side]);
    } else {
      frames[side].resize(kChunkEvents);
      files_[side]->read_at(chunk_ * kChunkOfFrames,
                            std::as_writable_bytes(std::span(frames[side])));
    }
  }
  return ++chunk_ < chunks_;
}

}  // namespace poolbench
