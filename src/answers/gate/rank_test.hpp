// The statistics of the timing gate.
#pragma once

#include <cstddef>
#include <vector>

namespace poolbench {

using TimeSamples = std::vector<double>;

/// The one-sided Mann-Whitney p-value: the chance that `high` would rank at least this far above
/// `low` if both came from one distribution. Exact, ties included, up to 25 samples a side; then
/// the normal approximation. Neither may be empty.
double mann_whitney_p(const TimeSamples& low, const TimeSamples& high);

/// The p-value for samples of those sizes that do not overlap.
double least_mann_whitney_p(std::size_t low_count, std::size_t high_count);

/// Holm's adjustment of p-values for their number, in the order given.
std::vector<double> holm_adjusted(const std::vector<double>& p_values);

}  // namespace poolbench
