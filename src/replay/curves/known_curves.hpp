#pragma once

#include <map>
#include <optional>
#include <span>

#include "os/threads.hpp"
#include "replay/analysis/lru_curve.hpp"
#include "replay/cell.hpp"

namespace poolbench {

/// The cells of one trace that need no replay: `lru`; `love-hate` with no hints, which is LRU; and
/// `opt` at the sizes that are asked for at first. None, if the trace has pins or deletes.
class KnownCurves {
 public:
  /// The passes may go on beside the caller's own work, until an answer is asked for.
  KnownCurves(const Trace& trace, std::uint64_t warmup, const Settings& settings,
              std::span<const Cell> cells, bool wants_opt);

  [[nodiscard]] bool has(const Cell& cell) const;
  [[nodiscard]] Measurement measurement_of(const Cell& cell) const;
  [[nodiscard]] const LruCurve* lru() const;

 private:
  void find_lru(const Trace& trace, std::uint64_t warmup);
  void find_opt(const Trace& trace, std::uint64_t warmup);

  HintSource hints_;
  std::vector<std::uint32_t> opt_sizes_;  // the frames in use, rising
  std::optional<LruCurve> lru_;
  double lru_seconds_ = 0;
  std::map<std::uint32_t, Measurement> opt_;
  // Last, so that they end before their results are destroyed.
  mutable std::optional<SideTask> lru_pass_;
  mutable std::optional<SideTask> opt_pass_;
};

}  // namespace poolbench
