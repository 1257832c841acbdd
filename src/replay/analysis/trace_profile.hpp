#pragma once

#include <array>
#include <optional>
#include <vector>

#include "trace/trace.hpp"

namespace poolbench {

/// What a trace's references are like.
struct TraceProfile {
  static constexpr std::array<unsigned, 5> kPercentiles{25, 50, 75, 90, 99};

  /// A count at each of some steps, which go from 1 to the number of pages and grow by a quarter.
  struct Curve {
    std::vector<std::uint32_t> steps;
    std::vector<std::uint64_t> counts;
  };

  std::uint64_t pages_seen_once = 0;
  /// The share of references that go to the hottest tenth of the pages, rounded up.
  double top_tenth_share = 0;
  /// The slope of a least-squares line through log(references) against log(rank), with each
  /// doubling of rank weighted alike and pages seen once left out. Empty without two such points.
  std::optional<double> zipf_theta;
  /// The share of references whose page number is one more than the one before.
  double sequential_share = 0;
  /// The LRU frames that would make that percentage of the re-references hits. Empty without any.
  std::optional<std::array<std::uint32_t, kPercentiles.size()>> reuse_distances;
  /// The references to the page of each rank, where the hottest is 1.
  Curve popularity;
  /// The re-references that LRU hits with so many frames.
  Curve reuses;
};

TraceProfile profile_of(const Trace& trace);

/// The smallest pool in which the trace never finds every frame pinned.
std::uint32_t fewest_frames(const Trace& trace);

}  // namespace poolbench
