// The misses that a recorded workload would have had with pools of other sizes.
#pragma once

#include <optional>
#include <vector>

#include "replay/cell.hpp"
#include "trace/tables_of_pages.hpp"

namespace poolbench {

enum class Start : std::uint8_t {
  kEmpty,  ///< the trace does not say what was resident, so nothing is taken to be
  kCold,   ///< a recording of a server that held little of what the workload uses
  kWarm,
};

/// Misses here are reads: they leave out the pages that the engine made.
struct SizePrediction {
  std::uint32_t frames = 0;
  std::uint64_t reads = 0;
  std::uint64_t low = 0;
  std::uint64_t high = 0;
  /// The part of the range that comes from not knowing what this pool would have held at first.
  std::uint64_t unknown_start = 0;
  std::uint64_t first_reads = 0;  ///< of pages that the trace had not used before
  std::uint64_t new_pages = 0;    ///< the misses that are not reads
  std::vector<std::uint64_t> misses_by_table{};
};

struct Prediction {
  Start start = Start::kEmpty;
  std::vector<SizePrediction> sizes{};
  std::vector<std::uint64_t> references_by_table{};
  double unseen_pages = 0;  ///< that the workload would probably use if it went on
  /// New pages that only a total tells of, so that their number at other sizes is not known.
  std::uint64_t unmarked_new_pages = 0;
  /// At the recording's own size.
  std::optional<std::uint64_t> engine_reads{};
  std::uint64_t model_reads = 0;
  /// What scans and bulk loads that ran at once add to the ranges, as a share of the reads.
  double overlap_error = 0;
};

/// Throws Error if the policy fails.
Prediction predict(const Trace& trace, const TablesOfPages& owners, const PolicyChoice& policy,
                   const std::vector<std::uint32_t>& sizes, const Settings& settings);

}  // namespace poolbench
