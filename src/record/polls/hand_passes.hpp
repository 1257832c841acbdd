#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace poolbench::postgres {

/// What became of one frame between two polls.
struct FrameEvidence {
  std::uint32_t buffer = 0;
  int usage = 0;   ///< at the first
  int passes = 0;  ///< of the clock's hand, that this proves
};

/// How often the hand passed each frame between two polls: `laps` times, and once more outside an
/// arc that it did not reach.
class HandPasses {
 public:
  /// The evidence is in order of buffers, which count from 0 to `buffers` - 1.
  HandPasses(std::span<const FrameEvidence> evidence, std::uint32_t buffers);

  [[nodiscard]] int at(std::uint32_t buffer) const {
    return laps_ + ((buffer + buffers_ - spared_from_) % buffers_ < spared_ ? 0 : 1);
  }
  [[nodiscard]] double mean() const { return laps_ + 1 - static_cast<double>(spared_) / buffers_; }

 private:
  std::uint32_t buffers_;
  int laps_ = 0;
  std::uint32_t spared_from_ = 0;
  std::uint32_t spared_;
};

}  // namespace poolbench::postgres
