#include "replay/curves/known_curves.hpp"

#include <set>

#include "os/threads.hpp"
#include "replay/analysis/opt_stack.hpp"
#include "replay/hints.hpp"

namespace poolbench {

KnownCurves::KnownCurves(const Trace& trace, std::uint64_t warmup, const Settings& settings,
                         std::span<const Cell> cells)
    : hints_(settings.hints) {
  if (!LruCurve::is_exact_for(trace)) return;
  SideTask opt([&] { find_opt(trace, warmup, cells); }, settings.threads > 1);
  const Stopwatch stopwatch;
  lru_.emplace(trace, warmup);
  lru_seconds_ = stopwatch.seconds();
  opt.finish();
}

void KnownCurves::find_opt(const Trace& trace, std::uint64_t warmup, std::span<const Cell> cells) {
  constexpr std::size_t kFewestSizes = 3;  // fewer are quicker to replay
  std::set<std::uint32_t> wanted;
  for (const Cell& cell : cells) {
    if (cell.policy->spec == "opt") wanted.insert(cell.plan({}).frames);
  }
  const std::vector<std::uint32_t> all(wanted.begin(), wanted.end());
  for (std::span rest(all); rest.size() >= kFewestSizes;) {
    const auto sizes = rest.first(std::min(rest.size(), OptStack::kMostSizes));
    rest = rest.subspan(sizes.size());
    const Stopwatch stopwatch;
    const StackTotals totals(trace, warmup, OptStack(trace, sizes), sizes.size() + 1, "OPT");
    const double seconds = stopwatch.seconds();
    for (std::uint32_t at = 0; at < sizes.size(); ++at) {
      opt_[sizes[at]] = {.counters = totals.at(at + 1, sizes[at]),
                         .counted_by = CountedBy::kStack,
                         .seconds = {seconds}};
    }
  }
}

std::optional<Measurement> KnownCurves::find(const Cell& cell) const {
  const std::string& policy = cell.policy->spec;
  const bool is_lru = policy == "lru" || (policy == "love-hate" && cell.hint_noise == 0 &&
                                          is_all_loved(*cell.trace, hints_));
  if (lru_ && is_lru)
    return {{.counters = lru_->at(cell.frames),
             .counted_by = CountedBy::kStack,
             .seconds = {lru_seconds_}}};
  const auto found = opt_.find(cell.plan({}).frames);
  if (policy == "opt" && found != opt_.end()) return found->second;
  return std::nullopt;
}

}  // namespace poolbench
