// What policies can be ranked by.
#pragma once

#include <array>

#include "results/cell_result.hpp"

namespace poolbench {

enum class Measure : std::uint8_t { kMisses, kIoCost, kThroughput, kP99 };
inline const Words kMeasureNames{"misses", "io-cost", "throughput", "p99"};

/// With this many repeats, times tie only if their ranges overlap. Equal ones then part 1 time
/// in 35.
inline constexpr std::size_t kTellingRepeats = 4;

struct MeasureTraits {
  const char* noun;                    ///< of the score, where less is better
  const char* less;                    ///< "fewer misses"
  const char* best;                    ///< "the fewest misses"
  double (*score)(const CellResult&);  ///< a time needs a cell from the disk engine
  double timing_noise = 0;             ///< times within this share tie; 0 for a count

  [[nodiscard]] bool is_time() const { return timing_noise != 0; }
};

inline const MeasureTraits& traits_of(Measure measure) {
  using Own = const CellResult&;
  static constexpr std::array kTraits{
      MeasureTraits{"misses", "fewer misses", "the fewest misses",
                    [](Own cell) { return static_cast<double>(cell.misses); }},
      MeasureTraits{"I/O cost", "less I/O cost", "the least I/O cost",
                    [](Own cell) { return cell.cost(); }},
      MeasureTraits{"time per reference", "less time per reference", "the highest throughput",
                    [](Own cell) { return cell.seconds / static_cast<double>(cell.references); },
                    0.25},
      MeasureTraits{"p99 latency", "less p99 latency", "the lowest p99 latency",
                    [](Own cell) { return cell.latency_ns->all.p99->value; }, 1}};
  return kTraits[static_cast<std::size_t>(measure)];
}

}  // namespace poolbench
