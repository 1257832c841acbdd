#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

namespace poolbench {

/// A page's position in storage. A type of its own, so that it cannot pass for a frame.
enum class PageId : std::uint32_t {};
/// A slot of the pool that holds one page.
enum class FrameId : std::uint32_t {};

inline constexpr PageId kNoPage{std::numeric_limits<std::uint32_t>::max()};
inline constexpr FrameId kNoFrame{std::numeric_limits<std::uint32_t>::max()};
inline constexpr std::uint64_t kNever = std::numeric_limits<std::uint64_t>::max();
inline constexpr std::uint32_t kMaxFrames = 4'000'000'000;
inline constexpr std::uint64_t kDefaultSeed = 1;

constexpr std::uint32_t index(PageId page) { return static_cast<std::uint32_t>(page); }
constexpr std::uint32_t index(FrameId frame) { return static_cast<std::uint32_t>(frame); }

/// Whether the caller expects to need a page again soon.
enum class Hint : std::uint8_t { kLove, kHate };

/// Whether a recorded engine put a write in its log.
enum class Logging : std::uint8_t { kUnknown, kLogged, kUnlogged };

/// The few frames that one scan, bulk load or vacuum of a recorded engine keeps to.
struct Ring {
  std::uint32_t id = 0;  ///< 0 for none
  std::uint32_t frames = 0;
};

enum class PageTableKind : std::uint8_t { kFlat, kChained, kExtendible };

/// The pool's score since it was made.
struct Counters {
  std::uint64_t hits = 0;
  std::uint64_t misses = 0;
  std::uint64_t evictions = 0;
  std::uint64_t dirty_evictions = 0;
  std::uint64_t flushes = 0;

  [[nodiscard]] std::uint64_t references() const { return hits + misses; }
  bool operator==(const Counters&) const = default;
  Counters operator-(const Counters& earlier) const {
    return {hits - earlier.hits, misses - earlier.misses, evictions - earlier.evictions,
            dirty_evictions - earlier.dirty_evictions, flushes - earlier.flushes};
  }
};

}  // namespace poolbench
