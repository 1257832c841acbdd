#include <numbers>
#include <numeric>

#include "base/instructions.hpp"
#include "poolbench/toolkit/portable_math.hpp"
#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

// Applies portable::pow() to each value. Vector instructions give the same bits as scalar ones.
[[gnu::always_inline]] inline void raise_in_loops(std::span<double> values, double exponent) {
  for (double& value : values) value = exponent * portable::log2(value);
  const auto is_extreme = [](double value) {
    return std::abs(value) > -portable::detail::kLeastExponent;
  };
  if (std::ranges::any_of(values, is_extreme)) {
    for (double& value : values) value = portable::exp2(value);
  } else {
    for (double& value : values) value = portable::detail::exp2_in_range(value);
  }
}

void raise_each(std::span<double> values, double exponent) {
  run_on_best_instructions([=](auto /*is_portable*/) { raise_in_loops(values, exponent); });
}

// Rejection-inversion (Hörmann and Derflinger, 1996), which needs no lookup array. Rank k owns a
// stretch of the area under x^-theta that ends at k + 0.5 and is exactly as large as its weight.
//
// Each attempt takes one random number, so making many attempts at once does not change the ranks.
class ZipfRanks {
 public:
  ZipfRanks(std::uint64_t ranks, double theta)
      : ranks_(static_cast<double>(ranks)),
        theta_(std::min(theta, kAlwaysFirst)),
        power_(std::abs(1 - theta) < 1e-7 ? 0 : 1 - theta_) {
    std::array ends{1.5, ranks_ + 0.5};
    turn_to_areas(ends);
    first_ = ends[0] - 1;
    last_ = ends[1];
  }

  std::uint64_t draw(Random& dice) {
    for (;;) {
      if (next_ == kAttempts) attempt(dice);
      if (const std::uint64_t rank = drawn_[next_++]; rank != kRejected) return rank;
    }
  }

 private:
  static constexpr double kAlwaysFirst = 100;  // rank 2 is then rarer than a double can tell
  static constexpr std::size_t kAttempts = 256;
  static constexpr std::int64_t kRejected = 0;
  using Values = std::array<double, kAttempts>;

  void attempt(Random& dice) {
    Values areas;
    for (double& area : areas) area = first_ + dice.fraction() * (last_ - first_);
    Values places = areas;
    turn_to_places(places);

    // The curve falls, so whatever lies to the right of a rank is within its stretch.
    std::array<std::size_t, kAttempts> doubtful{};
    std::size_t doubts = 0;
    for (std::size_t at = 0; at < kAttempts; ++at) {
      drawn_[at] = static_cast<std::int64_t>(std::min(std::max(places[at] + 0.5, 1.0), ranks_));
      doubtful[doubts] = at;
      doubts += static_cast<std::size_t>(drawn_[at] != 1) &
                static_cast<std::size_t>(places[at] < static_cast<double>(drawn_[at]));
    }
    Values weights;
    Values ends;
    for (std::size_t at = 0; at < doubts; ++at) {
      weights[at] = static_cast<double>(drawn_[doubtful[at]]);
      ends[at] = weights[at] + 0.5;
    }
    raise_each({weights.data(), doubts}, -theta_);
    turn_to_areas({ends.data(), doubts});
    for (std::size_t at = 0; at < doubts; ++at) {
      if (areas[doubtful[at]] < ends[at] - weights[at]) drawn_[doubtful[at]] = kRejected;
    }
    next_ = 0;
  }

  void turn_to_areas(std::span<double> values) const {
    if (power_ == 0) {
      for (double& value : values) value = portable::log2(value) * std::numbers::ln2;
      return;
    }
    raise_each(values, power_);
    for (double& value : values) value = (value - 1) / power_;
  }

  void turn_to_places(std::span<double> values) const {
    if (power_ == 0) {
      for (double& value : values) value = portable::exp2(value * std::numbers::log2e);
      return;
    }
    for (double& value : values) value = std::max(1 + value * power_, 1e-300);
    raise_each(values, 1 / power_);
  }

  double ranks_;
  double theta_;
  double power_;  // 1 - theta
  double first_ = 0;
  double last_ = 0;
  std::array<std::int64_t, kAttempts> drawn_{};
  std::size_t next_ = kAttempts;
};

Generator make_zipf(const Arguments& arguments) {
  const std::uint64_t pages = arguments.integer("pages");
  // Steps near the golden ratio spread neighbouring ranks evenly, and reach every page once.
  auto step = static_cast<std::uint64_t>(static_cast<double>(pages) / std::numbers::phi);
  while (std::gcd(step, pages) != 1) ++step;
  const auto share_of_step = static_cast<std::uint64_t>((__uint128_t{step} << 64U) / pages);
  return [pages, step, share_of_step, loved = arguments.share("loved", pages),
          ranks = ZipfRanks(pages, arguments.real("theta"))](Random& dice) mutable {
    const std::uint64_t rank = ranks.draw(dice);
    // rank x step mod pages, without dividing. The quotient may be one too low.
    const std::uint64_t rest = rank * step - scale_to(share_of_step, rank) * pages;
    return Reference{rest < pages ? rest : rest - pages, rank > loved};
  };
}

[[maybe_unused]] const bool kZipfAdded = add_workload({
    .description = {.name = "zipf",
                    .summary = "Rank i has weight 1/i^theta, with ranks scattered over the pages; "
                               "the cold tail is hated",
                    .parameters = {population("pages", 10'000, "pages"),
                                   real("theta", 0.9, 0, kLargestCount, "the skew; 0 is uniform"),
                                   real("loved", 0.1, 0, 1,
                                        "the share of pages, hottest first, that are loved")}},
    .make = make_zipf,
    .gives_hints = true,
});

}  // namespace
}  // namespace poolbench
