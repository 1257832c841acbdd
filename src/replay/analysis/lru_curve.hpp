#pragma once

#include <optional>

#include "replay/analysis/stack_totals.hpp"

namespace poolbench {

/// LRU's counters at every pool size, from one pass.
class LruCurve {
 public:
  /// Pins and deletes break the rule that a larger pool holds all that a smaller one does.
  static bool is_exact_for(const Trace& trace) { return trace.pins + trace.deletes == 0; }

  /// Treats a pin as a plain reference, and ignores unpins and deletes.
  LruCurve(const Trace& trace, std::uint64_t warmup);

  [[nodiscard]] Counters at(std::uint32_t frames) const;
  /// The fewest frames that give at least this many hits.
  [[nodiscard]] std::optional<std::uint32_t> frames_for(std::uint64_t hits) const;

 private:
  StackTotals totals_;
};

}  // namespace poolbench
