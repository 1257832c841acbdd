#include "replay/analysis/trace_sample.hpp"

#include <bit>
#include <numeric>

#include "poolbench/toolkit/random.hpp"

namespace poolbench {
namespace {

// Replaces each of the keys by its rank among all.
void rank_keys(std::vector<std::uint64_t>& keys, std::span<const std::uint64_t> all) {
  std::vector<std::uint64_t> sorted = keys;
  std::ranges::sort(sorted);
  sorted.resize(std::bit_ceil(keys.size() + 1), UINT64_MAX);
  std::vector<std::uint64_t> ranks(sorted.size());
  std::size_t below = 0;  // how many of the sorted keys are at most the latest of all
  for (const std::uint64_t key : all) {
    if (below == 0 || sorted[below - 1] > key || sorted[below] <= key) {
      below = 0;
      for (std::size_t step = sorted.size() / 2; step != 0; step /= 2) {
        below += step & -static_cast<std::size_t>(sorted[below + step - 1] <= key);
      }
    }
    ++ranks[below];
  }
  std::partial_sum(ranks.begin(), ranks.end(), ranks.begin());
  for (std::uint64_t& key : keys)
    key = ranks[std::ranges::lower_bound(sorted, key) - sorted.begin()];
}

}  // namespace

SampledReferences sample_references(const Trace& trace) {
  constexpr std::uint64_t kMostSamples = 2000;
  const std::uint64_t samples = std::min(kMostSamples, trace.references);
  Random dice(kDefaultSeed);
  const auto time_in_stretch = [&](std::uint64_t stretch) {
    const std::uint64_t first = stretch * trace.references / samples;
    return first + 1 + dice.below((stretch + 1) * trace.references / samples - first);
  };
  const PageKeys keys = trace.keys.load();
  SampledReferences sample;
  std::uint64_t time = 0;
  std::uint64_t wanted = time_in_stretch(0);
  for_each_event(trace.events, [&](PageId page, EventKind kind) {
    if (!kind.is_reference() || ++time != wanted) return;
    sample.times.push_back(time);
    sample.ranks.push_back(keys[page]);
    sample.writes.push_back(kind.is_write() ? 1 : 0);
    wanted = time_in_stretch(sample.times.size());
  });
  rank_keys(sample.ranks, keys.keys);
  return sample;
}

}  // namespace poolbench
