// Why one policy beat another on one trace, in figures. Both load every page that is used, so they
// differ only in the pages that each goes on holding *alone*, after the other has evicted them.
// Such a page either gives a hit, or was kept *idle*. schema/result.schema.json has each field.
#pragma once

#include "replay/cell.hpp"

namespace poolbench {

/// How a page was last used.
enum LastUse : std::uint8_t { kInScan, kOnce, kInBurst, kRepeatedly, kLastUses };
inline const Words kLastUseNames{"scan", "once", "burst", "repeatedly"};

struct KeptAlone {
  std::uint64_t hits = 0;
  double idle_share = 0;  ///< of the frames, on average
};

struct WhySide {
  std::string policy{};
  std::uint64_t misses = 0;
  std::uint64_t only_hits = 0;
  std::uint64_t only_loop_hits = 0;
  std::uint64_t loop_hits = 0;
  std::vector<std::uint64_t> loop_distances{};  ///< the two outer quartiles, over only_loop_hits
  // How often the pages had been used until then, as medians.
  std::uint64_t uses_when_hit = 0;
  std::uint64_t uses_when_idle = 0;
  std::array<KeptAlone, kLastUses> kept{};
};

/// Some of the references.
struct WhyPart {
  std::string by{};
  std::string name{};
  std::uint64_t references = 0;
  std::uint64_t only_better_hits = 0;
  std::uint64_t only_worse_hits = 0;

  [[nodiscard]] double difference() const {
    return static_cast<double>(only_better_hits) - static_cast<double>(only_worse_hits);
  }
  /// Of the difference, if each of those hits had gone to either policy by the toss of a coin.
  [[nodiscard]] double deviation() const {
    return std::sqrt(static_cast<double>(only_better_hits + only_worse_hits));
  }
};

struct Why {
  WhySide better{};
  WhySide worse{};
  std::uint64_t loop_references = 0;
  std::vector<WhyPart> parts{};  ///< that hold much more of the difference than of the references
  // answers/why fills in these three.
  std::string cause{};
  std::string reason{};
  std::string place{};
  Words map{};
  Words map_pages{};
};

struct TraceShape;
class CellEvents;

/// For two cells that differ only in their policy. The shape must have distances and ranges.
/// Throws as a replay does, and Interrupted.
Why find_why(const Cell& better, const Cell& worse, const Settings& settings, CellEvents& events,
             const TraceShape& shape);

}  // namespace poolbench
