#pragma once

#include <map>
#include <optional>
#include <span>

#include "replay/analysis/lru_curve.hpp"
#include "replay/cell.hpp"

namespace poolbench {

/// The cells of one trace that need no replay: `lru`; `love-hate` with no hints, which is LRU; and
/// `opt` at the sizes that are asked for at first. None, if the trace has pins or deletes.
class KnownCurves {
 public:
  KnownCurves(const Trace& trace, std::uint64_t warmup, const Settings& settings,
              std::span<const Cell> cells);

  [[nodiscard]] std::optional<Measurement> find(const Cell& cell) const;
  [[nodiscard]] const LruCurve* lru() const { return lru_ ? &*lru_ : nullptr; }

 private:
  void find_opt(const Trace& trace, std::uint64_t warmup, std::span<const Cell> cells);

  HintSource hints_;
  std::optional<LruCurve> lru_;
  double lru_seconds_ = 0;
  std::map<std::uint32_t, Measurement> opt_;  // by the frames in use
};

}  // namespace poolbench
