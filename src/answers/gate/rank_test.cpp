#include "answers/gate/rank_test.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/sorting.hpp"

namespace poolbench {
namespace {

// Twice each value's rank, so that the mean rank which ties share is a whole number.
std::vector<std::size_t> doubled_ranks(const TimeSamples& values) {
  TimeSamples sorted = values;
  std::sort(sorted.begin(), sorted.end());
  std::vector<std::size_t> ranks;
  for (const double value : values) {
    const auto [first, end] = std::equal_range(sorted.begin(), sorted.end(), value);
    ranks.push_back((first - sorted.begin()) + 1 + (end - sorted.begin()));
  }
  return ranks;
}

// Of all ways to choose `count` of the ranks, the share whose sum is at most `limit`.
double exact_rank_tail(const std::vector<std::size_t>& ranks, std::size_t count,
                       std::size_t limit) {
  // ways[chosen][sum]
  std::vector<std::vector<double>> ways(count + 1, std::vector<double>(limit + 1));
  ways[0][0] = 1;
  for (const std::size_t rank : ranks) {
    for (std::size_t chosen = count; chosen > 0; --chosen) {
      for (std::size_t sum = rank; sum <= limit; ++sum) {
        ways[chosen][sum] += ways[chosen - 1][sum - rank];
      }
    }
  }
  double choices = 1;
  for (std::size_t chosen = 1; chosen <= count; ++chosen) {
    choices =
        choices * static_cast<double>(ranks.size() - count + chosen) / static_cast<double>(chosen);
  }
  return std::min(1.0, std::accumulate(ways[count].begin(), ways[count].end(), 0.0) / choices);
}

// The variance is taken from the ranks themselves, which allows for ties.
double normal_rank_tail(const std::vector<std::size_t>& ranks, std::size_t count,
                        std::size_t limit) {
  const auto all = static_cast<double>(ranks.size());
  const auto chosen = static_cast<double>(count);
  double squares = 0;
  for (const std::size_t rank : ranks) squares += std::pow(static_cast<double>(rank) - all - 1, 2);
  if (squares == 0) return 1;
  const double variance = squares * chosen * (all - chosen) / (all * (all - 1));
  constexpr double kContinuity = 1;  // half a rank
  const double shortfall = chosen * (all + 1) - static_cast<double>(limit) - kContinuity;
  return std::erfc(shortfall / std::sqrt(2 * variance)) / 2;
}

}  // namespace

double mann_whitney_p(const TimeSamples& low, const TimeSamples& high) {
  constexpr std::size_t kMostExactWork = 25 * 50;
  // The work follows the side whose ranks are summed, so take the smaller, mirrored if need be.
  const bool is_mirrored = high.size() < low.size();
  TimeSamples values = is_mirrored ? high : low;
  const std::size_t count = values.size();
  for (const double value : is_mirrored ? low : high) values.push_back(value);
  for (double& value : values) value = is_mirrored ? -value : value;

  const std::vector<std::size_t> ranks = doubled_ranks(values);
  const std::size_t sum = std::accumulate(ranks.data(), ranks.data() + count, std::size_t{0});
  return count * ranks.size() <= kMostExactWork ? exact_rank_tail(ranks, count, sum)
                                                : normal_rank_tail(ranks, count, sum);
}

double least_mann_whitney_p(std::size_t low_count, std::size_t high_count) {
  TimeSamples low(low_count);
  TimeSamples high(high_count);
  std::iota(low.begin(), low.end(), 0.0);
  std::iota(high.begin(), high.end(), static_cast<double>(low_count));
  return mann_whitney_p(low, high);
}

std::vector<double> holm_adjusted(const std::vector<double>& p_values) {
  const std::vector<std::size_t> order =
      order_by(p_values.size(), [&](std::size_t at) { return p_values[at]; });
  std::vector<double> adjusted(p_values.size());
  double highest = 0;
  std::size_t remaining = order.size();
  for (const std::size_t at : order) {
    highest = std::max(highest, p_values[at] * static_cast<double>(remaining--));
    adjusted[at] = std::min(highest, 1.0);
  }
  return adjusted;
}

}  // namespace poolbench
