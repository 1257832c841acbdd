#include "answers/summary/sign_flips.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace poolbench {

// The sums are counted, so each lead is first rounded up to a whole number of steps. Rounding
// ignores the sign, which keeps the test exact. Many leads get coarser steps, to bound the work.
double sign_flip_p(const Leads& leads) {
  double largest = 0;
  for (const double lead : leads) largest = std::max(largest, std::abs(lead));
  if (largest == 0) return 1;
  const auto steps = static_cast<double>(std::clamp<std::size_t>(6000 / leads.size(), 1, 120));
  const auto size_of = [&](double lead) {
    return static_cast<std::size_t>(std::ceil(std::abs(lead) / largest * steps));
  };
  std::size_t losses = 0;
  for (const double lead : leads) losses += lead < 0 ? size_of(lead) : 0;

  std::vector<double> chances(losses + 1);  // that the leads given a minus add up to so much
  chances[0] = 1;
  double* const chance = chances.data();
  for (const double lead : leads) {
    const std::size_t size = size_of(lead);
    for (std::size_t sum = losses + 1; size != 0 && sum-- != 0;) {
      chance[sum] = (chance[sum] + (sum >= size ? chance[sum - size] : 0)) / 2;
    }
  }
  return std::accumulate(chances.begin(), chances.end(), 0.0);
}

double level_among(std::size_t policies) {
  return 0.05 / static_cast<double>(std::max<std::size_t>(policies * (policies - 1), 2));
}

std::size_t fewest_leads(double level) {
  return static_cast<std::size_t>(std::ceil(-std::log2(level)));
}

// By the normal approximation, in which the sum grows with the count and its spread with the root.
std::size_t leads_needed(const Leads& leads, double level) {
  const double sum = std::accumulate(leads.begin(), leads.end(), 0.0);
  if (sum <= 0) return std::max(kMostLeadsNeeded, leads.size() + 1);
  const double squares = std::inner_product(leads.begin(), leads.end(), leads.begin(), 0.0);
  const auto p_with = [&](std::size_t count) {
    const double growth = static_cast<double>(count) / static_cast<double>(leads.size());
    return std::erfc(sum * std::sqrt(growth / squares / 2)) / 2;
  };
  std::size_t count = std::max(fewest_leads(level), leads.size() + 1);
  while (count < kMostLeadsNeeded && p_with(count) > level) ++count;
  return count;
}

}  // namespace poolbench
