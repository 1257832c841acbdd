#pragma once

#include "base/file.hpp"
#include "os/made_ahead.hpp"
#include "replay/run/followed_pool.hpp"
#include "replay/run/measure.hpp"

namespace poolbench {

using FramePair = std::array<std::vector<FrameId>, 2>;

/// The frame that each event used in each of two cells of one trace. The replays run ahead on
/// another core. A policy in Python is replayed beforehand, in a process of its own.
class PairedReplays {
 public:
  PairedReplays(const Cell& first, const Cell& second, const Settings& settings,
                CellEvents& events);

  /// For each chunk in turn. Throws as a replay does, and Interrupted.
  void next(FramePair& frames) { ahead_.next(frames); }

 private:
  void prepare(std::size_t side, const Cell& cell, const Settings& settings, const Events& events);
  bool replay_chunk(FramePair& frames);

  std::array<std::optional<FollowedReplay>, 2> replays_;
  std::array<std::optional<File>, 2> files_;  // in their place
  std::size_t chunks_;
  std::size_t chunk_ = 0;
  MadeAhead<FramePair> ahead_{[this](FramePair& frames) { return replay_chunk(frames); }};
};

}  // namespace poolbench
