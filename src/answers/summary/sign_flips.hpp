// Whether one policy's lead over another is more than chance: an exact paired test.
#pragma once

#include <cstddef>
#include <vector>

namespace poolbench {

/// How far one policy was ahead of another on each trace, or with each seed.
using Leads = std::vector<double>;

/// If the two are equally good, each lead was as likely to have had the other sign. This is the
/// share of all choices of signs whose sum is at least that of the leads.
double sign_flip_p(const Leads& leads);

/// The p-value up to which a lead counts, among that many policies. Any of them might have come out
/// ahead of any other, so a 5% chance of a false claim is shared among all ordered pairs.
double level_among(std::size_t policies);

/// About how many leads like these would reach the level, and at least one more than there are.
/// It stops at kMostLeadsNeeded.
std::size_t leads_needed(const Leads& leads, double level);
inline constexpr std::size_t kMostLeadsNeeded = 1000;
/// With fewer, not even a lead on every one reaches the level.
std::size_t fewest_leads(double level);

}  // namespace poolbench
