#pragma once

#include <thread>

#include "base/file.hpp"
#include "os/conveyor.hpp"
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
  PairedReplays(const PairedReplays&) = delete;
  PairedReplays& operator=(const PairedReplays&) = delete;
  ~PairedReplays() { conveyor_.close(); }

  /// For each chunk in turn. Throws as a replay does, and Interrupted.
  void next(FramePair& frames);

 private:
  void prepare(std::size_t side, const Cell& cell, const Settings& settings, const Events& events);
  void replay_chunk(FramePair& frames);

  std::array<std::optional<FollowedReplay>, 2> replays_;
  std::array<std::optional<File>, 2> files_;  // in their place
  std::size_t chunk_ = 0;
  Conveyor<FramePair> conveyor_;
  std::jthread thread_;  // last, so that it is joined before its data is destroyed
};

}  // namespace poolbench
