// The standings of policies over cases, and whether the leaders differ by more than chance.
#pragma once

#include <set>

#include "answers/summary/summary.hpp"

namespace poolbench {

using Cases = std::vector<const Case*>;

/// Without its sentence. The cases have their ranks and reductions.
League league_of(const Cases& cases, const std::string& against);

/// Whether the leader's lead over the rival is more than chance; or with only one trace and seed,
/// whether it has a lead. Both are ranked in every case.
bool stays_ahead(const Cases& cases, const Evidence& evidence, const Standing& leader,
                 const Standing& rival);
/// Whether the two have the same score in every case.
bool scores_alike(const Cases& cases, const std::string& one, const std::string& other);

// Means over unequal sets of cases do not compare, so a study with holes is cut to a full block.

/// Marks the cases to count, and returns the policies to rank. Each of those, and the baseline,
/// has every such case.
std::set<std::string> keep_to_common_ground(std::vector<Case>& cases, const std::string& against);

/// What was left out, and where the cases that count are still not alike, as sentences.
Words inequalities_in(const StudySummary& summary);

// A summary's findings in words.

/// Who is best in the league of those cases, by how much, and who cannot be told from it.
std::string verdict_of(const League& league, const Cases& cases, const StudySummary& summary);
/// One for each policy that is ranked with several settings.
std::vector<Sweep> sweeps_of(const StudySummary& summary, const Cases& cases);
/// What to bear in mind about the winner.
Words doubts_about(const StudySummary& summary);

/// The case whose times stand for a league's: of the heaviest load, the one at the main size.
const Case& heaviest_of(const Cases& cases);

/// "+12.3%"
std::string reduction_text(double reduction);

}  // namespace poolbench
