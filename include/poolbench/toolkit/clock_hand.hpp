#pragma once

#include <cstdint>

#include "poolbench/toolkit/hit_counts.hpp"

namespace poolbench {

/// Adds 1 unless the count has reached `cap`, without a branch.
inline void count_up(std::uint8_t& count, std::uint8_t cap) {
  count = static_cast<std::uint8_t>(count + (count < cap ? 1 : 0));
}

/// A hand that goes round the frames in order, from frame 0.
class ClockHand {
 public:
  /// For use in evict(): passes pinned frames untouched, lowers other counts, takes the first
  /// frame at 0 and stops one past it.
  FrameId sweep(const FrameView& frames, FrameArray<std::uint8_t>& counts) {
    return sweep_while(frames, [&](FrameId frame) {
      if (counts[frame] == 0) return false;
      --counts[frame];
      return true;
    });
  }
  FrameId sweep(const FrameView& frames, HitCounts& counts) {
    return sweep_while(frames, [&](FrameId frame) { return counts.lower(frame); });
  }
  /// Where the next sweep begins.
  [[nodiscard]] FrameId position() const { return FrameId{position_}; }

 private:
  template <class Spares>
  FrameId sweep_while(const FrameView& frames, Spares spares) {
    for (std::uint32_t next = position_;;) {
      const FrameId frame{next};
      next = next + 1 == frames.size() ? 0 : next + 1;
      if (frames.pinned(frame) || spares(frame)) continue;
      position_ = next;
      return frame;
    }
  }

  std::uint32_t position_ = 0;
};

}  // namespace poolbench
