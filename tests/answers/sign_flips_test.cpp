#include "answers/summary/sign_flips.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "poolbench/toolkit/random.hpp"

namespace poolbench {
namespace {

// The share of trials in which some policy leads every other, where the first is better by `lead`.
double share_with_winner(std::size_t policies, std::size_t units, double lead) {
  constexpr int kTrials = 400;
  Random dice(policies * 100 + units);
  int winners = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    std::vector<Leads> scores(policies);
    for (Leads& own : scores) {
      // Skewed, and with ties.
      while (own.size() < units) own.push_back(std::pow(static_cast<double>(dice.below(10)), 2));
    }
    for (double& score : scores[0]) score += lead;
    winners += std::ranges::any_of(scores, [&](const Leads& own) {
      return std::ranges::all_of(scores, [&](const Leads& other) {
        Leads leads(units);
        std::ranges::transform(own, other, leads.begin(), std::minus());
        return &own == &other || sign_flip_p(leads) <= level_among(policies);
      });
    });
  }
  return static_cast<double>(winners) / kTrials;
}

TEST(SignFlips, CountsTheChoicesOfSignsThatReachTheSum) {
  EXPECT_DOUBLE_EQ(sign_flip_p({1, 2, 3}), 1.0 / 8);
  EXPECT_DOUBLE_EQ(sign_flip_p({-1, 2, 3}), 2.0 / 8);
  EXPECT_DOUBLE_EQ(sign_flip_p({1, 2, -3, 0}), 5.0 / 8);
  EXPECT_DOUBLE_EQ(sign_flip_p({0, 0}), 1);
}

TEST(SignFlips, NamesAFalseWinnerInAtMostOneTrialOfTwenty) {
  for (const std::size_t policies : {2, 4}) {
    double all = 0;
    for (std::size_t units = 2; units <= 30; ++units) {
      const double share = share_with_winner(policies, units, 0);
      EXPECT_LE(share, 0.08) << units;  // 400 trials at 5% stay below this
      all += share / 29;
    }
    EXPECT_LE(all, 0.05);
  }
}

TEST(SignFlips, FindsAClearLead) {
  EXPECT_EQ(share_with_winner(2, 6, 100), 1);
  EXPECT_GE(share_with_winner(4, 30, 40), 0.9);
}

TEST(SignFlips, AsksForAsManyLeadsAsWouldDo) {
  const Leads few{3, 1, 2, -1};
  const std::size_t needed = leads_needed(few, 0.025);
  Leads more;
  while (more.size() < needed + few.size()) more.push_back(few[more.size() % few.size()]);
  EXPECT_LE(sign_flip_p(more), 0.025);
  more.resize(needed - few.size());
  EXPECT_GT(sign_flip_p(more), 0.025);
}

}  // namespace
}  // namespace poolbench
