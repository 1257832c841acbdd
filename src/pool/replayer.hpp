#pragma once

#include "base/events.hpp"
#include "poolbench/replacer.hpp"

namespace poolbench {

/// An engine's pool, driven a batch at a time.
class Replayer {
 public:
  virtual ~Replayer() = default;

  virtual void replay(const Batch& batch) = 0;
  virtual void flush_all() = 0;
  [[nodiscard]] virtual Counters counters() const = 0;
};

/// The `sim` engine's pool, whose content can be examined.
class Simulator : public Replayer {
 public:
  /// Replays the batch, and sets frames[at] to the frame that each event used or freed, if any.
  virtual void replay_and_note(const Batch& batch, FrameId* frames) = 0;
  [[nodiscard]] virtual FrameId frame_of(PageId page) const = 0;
  [[nodiscard]] virtual FrameView frames() const = 0;
  [[nodiscard]] virtual std::uint64_t history_size() const = 0;
  [[nodiscard]] virtual std::string explain_state() const = 0;
};

}  // namespace poolbench
