// Where in a trace two policies differ: the telling rows of a breakdown, and a map.
#pragma once

#include "replay/analysis/partitions.hpp"
#include "replay/why/page_habits.hpp"

namespace poolbench {

/// References by who missed them: neither, the worse policy alone, the better alone, or both.
struct WhoMissed {
  enum Who : std::uint8_t { kNeither, kWorse, kBetter, kBoth };
  std::array<std::uint64_t, 4> counts{};

  [[nodiscard]] std::uint64_t references() const {
    return counts[kNeither] + counts[kWorse] + counts[kBetter] + counts[kBoth];
  }
};
using DifferenceRows = std::vector<WhoMissed>;

/// The run of rows with the fewest references that holds most of the difference, if that is much
/// more than its share.
std::optional<WhyPart> telling_run(Breakdown by, const Partition& partition,
                                   const DifferenceRows& rows);
/// The same for tables, which have no order.
std::optional<WhyPart> telling_tables(const Words& names, const DifferenceRows& rows);

/// Pages against time. A band of pages is narrower where they are popular.
class MissMap {
 public:
  MissMap(const Cell& cell, const PageHabits& habits, std::span<const std::uint64_t> references);

  [[nodiscard]] std::uint8_t band_of(std::uint32_t rank) const {
    return std::ranges::upper_bound(starts_, rank) - starts_.begin() - 1;
  }
  void add(std::uint64_t time, std::uint8_t band, WhoMissed::Who who) {
    ++bins_[phases_.row_at(time) * starts_.size() + band].counts[who];
  }
  /// Fills in `map` and `map_pages`.
  void describe(Why& why) const;

 private:
  Phases phases_;
  std::vector<std::uint32_t> starts_;
  Words first_pages_;
  DifferenceRows bins_;
};

}  // namespace poolbench
