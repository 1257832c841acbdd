#pragma once

#include <optional>
#include <vector>

#include "replay/cell.hpp"
#include "replay/curves/known_curves.hpp"

namespace poolbench {

/// Finds outcomes for one trace's cells in `sim`, by the quickest means: from stack
/// distances where it can, and every policy from a spatial sample (SHARDS) if the rate is below 1.
class CurveRunner {
 public:
  /// For those cells first, of which there are some. Throws InputError if the sample has no
  /// references after the warm-up.
  CurveRunner(std::span<const Cell> cells, const Settings& settings, double rate);

  [[nodiscard]] std::vector<Outcome> run(const std::vector<Cell>& cells) const;

  /// A size beyond which more frames change nothing.
  [[nodiscard]] std::uint32_t ample_frames() const;
  /// The frames with which the cell's policy reaches the hits, and with one fewer does not.
  /// `known` are cells of that policy, and narrow the search. Empty if no size is enough.
  /// Throws Error if a cell fails for any reason but too few frames.
  [[nodiscard]] std::optional<std::uint32_t> frames_for(std::uint64_t hits,
                                                        std::span<const Cell> known,
                                                        std::span<const Outcome> outcomes) const;

  /// For each cell, the sampled hit ratio of LRU at its frames minus the exact one.
  [[nodiscard]] std::vector<std::optional<double>> lru_errors(std::vector<Cell> cells) const;
  /// Null if the trace has pins or deletes.
  [[nodiscard]] const LruCurve* exact_lru() const { return known_->lru(); }

 private:
  void take_sample(double rate, std::uint64_t seed);
  [[nodiscard]] std::vector<Outcome> run_exactly(const std::vector<Cell>& cells) const;
  [[nodiscard]] std::vector<Outcome> run_on_sample(std::vector<Cell> cells) const;

  const Trace& trace_;
  std::uint64_t warmup_;
  Settings settings_;
  std::optional<KnownCurves> known_;
  std::optional<Trace> sample_;
  std::uint64_t sample_warmup_ = 0;
  std::uint32_t fewest_frames_ = 1;
  std::uint32_t fewest_sample_frames_ = 1;
};

}  // namespace poolbench
