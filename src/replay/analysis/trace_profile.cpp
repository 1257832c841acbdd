#include "replay/analysis/trace_profile.hpp"

#include <cmath>
#include <numeric>

#include "replay/analysis/lru_curve.hpp"

namespace poolbench {
namespace {

std::optional<double> fitted_theta(const FlatArray<std::uint64_t>& descending_counts) {
  double weights = 0;
  double sum_x = 0;
  double sum_y = 0;
  double sum_xx = 0;
  double sum_xy = 0;
  std::size_t rank = 0;
  for (; rank < descending_counts.size() && descending_counts[rank] > 1; ++rank) {
    const double weight = 1 / static_cast<double>(rank + 1);
    const double x = -std::log(weight);
    const double y = std::log(static_cast<double>(descending_counts[rank]));
    weights += weight;
    sum_x += weight * x;
    sum_y += weight * y;
    sum_xx += weight * x * x;
    sum_xy += weight * x * y;
  }
  if (rank < 2) return std::nullopt;
  return std::abs((weights * sum_xy - sum_x * sum_y) / (weights * sum_xx - sum_x * sum_x));
}

template <class CountAt>
TraceProfile::Curve curve_up_to(std::uint32_t last, CountAt count_at) {
  TraceProfile::Curve curve;
  for (std::uint64_t step = 1; step < last; step += std::max<std::uint64_t>(step / 4, 1)) {
    curve.steps.push_back(static_cast<std::uint32_t>(step));
  }
  curve.steps.push_back(last);
  for (const std::uint32_t step : curve.steps) curve.counts.push_back(count_at(step));
  return curve;
}

}  // namespace

std::uint32_t fewest_frames(const Trace& trace) {
  if (trace.pins == 0) return 1;
  FlatArray<std::uint64_t> pins(trace.distinct_pages());
  std::uint32_t pinned = 0;
  std::uint32_t fewest = 1;
  for_each_event(trace.events, [&](PageId page, EventKind kind) {
    std::uint64_t& count = pins[index(page)];
    if (kind.is_reference() && count == 0) fewest = std::max(fewest, pinned + 1);
    if (kind.action() == Action::kPin && count++ == 0) ++pinned;
    if (kind.action() == Action::kUnpin && --count == 0) --pinned;
  });
  return fewest;
}

TraceProfile profile_of(const Trace& trace) {
  FlatArray<std::uint64_t> counts(trace.distinct_pages());
  std::uint64_t sequential = 0;
  const PageKeys keys = trace.keys.load();
  SequentialRuns runs;
  for_each_event(trace.events, [&](PageId page, EventKind kind) {
    if (!kind.is_reference()) return;
    ++counts[index(page)];
    sequential += runs.is_continued_by(keys[page]) ? 1 : 0;
  });
  std::sort(counts.begin(), counts.end(), std::greater{});
  const auto share = [&](std::uint64_t part) {
    return static_cast<double>(part) / static_cast<double>(trace.references);
  };

  TraceProfile profile;
  profile.pages_seen_once = std::count(counts.begin(), counts.end(), 1);
  profile.top_tenth_share =
      share(std::reduce(counts.begin(), counts.begin() + (counts.size() + 9) / 10));
  profile.zipf_theta = fitted_theta(counts);
  profile.sequential_share = share(sequential);
  profile.popularity =
      curve_up_to(trace.distinct_pages(), [&](std::uint32_t rank) { return counts[rank - 1]; });

  const std::uint64_t reuses = trace.references - trace.distinct_pages();
  if (reuses == 0) return profile;
  const LruCurve curve(trace, 0);
  profile.reuses = curve_up_to(trace.distinct_pages(),
                               [&](std::uint32_t frames) { return curve.at(frames).hits; });
  auto& distances = profile.reuse_distances.emplace();
  for (std::size_t at = 0; at < distances.size(); ++at) {
    distances[at] = curve.frames_for((reuses * TraceProfile::kPercentiles[at] + 99) / 100).value();
  }
  return profile;
}

}  // namespace poolbench
