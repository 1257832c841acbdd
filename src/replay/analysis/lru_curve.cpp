#include "replay/analysis/lru_curve.hpp"

#include "replay/analysis/lru_stack.hpp"

namespace poolbench {

LruCurve::LruCurve(const Trace& trace, std::uint64_t warmup)
    : totals_(trace, warmup, LruStack(trace.distinct_pages()), trace.distinct_pages(), "LRU") {}

Counters LruCurve::at(std::uint32_t frames) const {
  const std::uint32_t used = std::min(frames, totals_.deepest());
  return totals_.at(used, used);
}

std::optional<std::uint32_t> LruCurve::frames_for(std::uint64_t hits) const {
  std::uint32_t too_few = 0;
  std::uint32_t enough = totals_.deepest();
  if (at(enough).hits < hits) return std::nullopt;
  while (enough - too_few > 1) {
    const std::uint32_t middle = too_few + (enough - too_few) / 2;
    (at(middle).hits >= hits ? enough : too_few) = middle;
  }
  return enough;
}

}  // namespace poolbench
