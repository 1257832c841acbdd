#include "replay/curves/known_curves.hpp"

#include <set>

#include "replay/analysis/opt_stack.hpp"
#include "replay/hints.hpp"

namespace poolbench {

KnownCurves::KnownCurves(const Trace& trace, std::uint64_t warmup, const Settings& settings,
                         std::span<const Cell> cells, bool wants_opt)
    : hints_(settings.hints) {
  constexpr std::size_t kFewestOptSizes = 3;  // fewer are quicker to replay
  if (!LruCurve::is_exact_for(trace)) return;
  std::set<std::uint32_t> wanted;
  for (const Cell& cell : cells) {
    if (wants_opt && cell.policy->spec == "opt") wanted.insert(cell.plan({}).frames);
  }
  if (wanted.size() >= kFewestOptSizes) opt_sizes_.assign(wanted.begin(), wanted.end());
  opt_pass_.emplace([this, &trace, warmup] { find_opt(trace, warmup); },
                    settings.threads > 1 && !opt_sizes_.empty());
  lru_pass_.emplace([this, &trace, warmup] { find_lru(trace, warmup); }, settings.threads > 1);
  // A policy in Python is replayed in a forked process, which needs the only thread.
  if (!std::ranges::all_of(cells,
                           [](const Cell& cell) { return cell.policy->entry->is_builtin(); })) {
    opt_pass_->finish();
    lru_pass_->finish();
  }
}

void KnownCurves::find_lru(const Trace& trace, std::uint64_t warmup) {
  const Stopwatch stopwatch;
  lru_.emplace(trace, warmup);
  lru_seconds_ = stopwatch.seconds();
}

void KnownCurves::find_opt(const Trace& trace, std::uint64_t warmup) {
  for (std::span<const std::uint32_t> rest(opt_sizes_); !rest.empty();) {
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

bool KnownCurves::has(const Cell& cell) const {
  const std::string& policy = cell.policy->spec;
  if (policy == "opt") return std::ranges::binary_search(opt_sizes_, cell.plan({}).frames);
  return lru_pass_ && (policy == "lru" || (policy == "love-hate" && cell.hint_noise == 0 &&
                                           is_all_loved(*cell.trace, hints_)));
}

Measurement KnownCurves::measurement_of(const Cell& cell) const {
  if (cell.policy->spec == "opt") {
    opt_pass_->finish();
    return opt_.at(cell.plan({}).frames);
  }
  const Counters counters = lru()->at(cell.frames);
  return {.counters = counters, .counted_by = CountedBy::kStack, .seconds = {lru_seconds_}};
}

const LruCurve* KnownCurves::lru() const {
  if (!lru_pass_) return nullptr;
  lru_pass_->finish();
  return &*lru_;
}

}  // namespace poolbench
