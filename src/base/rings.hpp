// PostgreSQL keeps a scan, bulk load or vacuum to a ring of frames. Whether it does, and how large
// the ring is, depends on the pool's size; so a trace holds what the server decides from.
#pragma once

#include <algorithm>
#include <cstdint>

#include "poolbench/types.hpp"

namespace poolbench {

enum class RingKind : std::uint16_t { kNone, kScan, kLoad, kVacuum };

/// What a trace says of one reference's ring. Digests cover these bytes, so the layout is fixed.
struct RingUse {
  std::uint32_t id = 0;           ///< the same for all references of one scan; 0 for none
  std::uint32_t frames = 0;       ///< the size of ring that the operation asks for
  std::uint32_t table_pages = 0;  ///< of a scanned table; 0 if the ring is used at any size
  std::uint16_t backends = 0;     ///< if not 0, the ring grows only to one backend's share
  RingKind kind = RingKind::kNone;

  bool operator==(const RingUse&) const = default;
};
static_assert(sizeof(RingUse) == 16);

inline constexpr std::uint32_t kSmallRing = 32;
inline constexpr std::uint32_t kLoadRing = 2048;

/// Decides, as the server would in a pool of that size, which ring a reference gets.
struct RingRule {
  std::uint32_t pool_frames = 0;
  float sample_share = 1;  ///< the share of the pages that is replayed

  [[nodiscard]] constexpr Ring ring_for(const RingUse& use) const {
    if (use.id == 0 || (use.table_pages != 0 && use.table_pages <= pool_frames / 4)) return {};
    std::uint32_t frames = std::min(use.frames, pool_frames / 8);
    if (use.backends != 0) {
      frames = std::min(frames, std::max(kSmallRing, pool_frames / use.backends));
    }
    if (frames == 0) return {};
    if (sample_share < 1) {
      frames = static_cast<std::uint32_t>(static_cast<float>(2 * frames) * sample_share + 1) / 2;
    }
    return {use.id, std::max(frames, 1U)};
  }
};

}  // namespace poolbench
