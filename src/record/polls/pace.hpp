#pragma once

#include <algorithm>
#include <deque>

namespace poolbench::postgres {

/// How long to leave between two polls: as long as the clock's hand takes for part of a round, but
/// no less than the budget allows.
class Pace {
 public:
  explicit Pace(double budget) : budget_(budget) {}

  /// The last poll took `cost` seconds, and the hand made `passes` in the `interval` before it.
  double next(double cost, double interval, double passes) {
    constexpr double kAimedPasses = 0.35;
    constexpr double kMostGrowth = 1.5;
    constexpr double kLongest = 4;   // times the shortest, so that a burst is not missed
    constexpr double kUnseen = 1.2;  // for sending the answer, and ending the transaction
    constexpr std::size_t kKeptCosts = 5;
    costs_.push_back(cost);
    if (costs_.size() > kKeptCosts) costs_.pop_front();
    // A cost includes any wait for a core, so the median is nearer to the time on one.
    std::deque<double> sorted = costs_;
    std::ranges::sort(sorted);
    const double shortest = kUnseen * sorted[(sorted.size() - 1) / 2] / budget_;
    const double aimed = interval * kAimedPasses / std::max(passes, kAimedPasses / kMostGrowth);
    return std::clamp(aimed, shortest, std::max(kLongest * shortest, 0.25));
  }

 private:
  double budget_;
  std::deque<double> costs_;
};

}  // namespace poolbench::postgres
