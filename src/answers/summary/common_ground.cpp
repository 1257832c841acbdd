#include "answers/summary/league.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "base/wording.hpp"

namespace poolbench {
namespace {

using Places = std::vector<std::size_t>;  // of cases, ascending

Words notes_on_policies(const StudySummary& summary) {
  const League& league = summary.overall;
  std::set<std::string> absent;
  std::set<std::string> short_of_seeds;
  for (const Case& each : summary.cases) {
    short_of_seeds.insert(each.short_of_seeds.begin(), each.short_of_seeds.end());
    for (const Entrant& entrant : each.entrants) {
      if (entrant.is_chosen()) absent.insert(entrant.policy);
    }
  }
  Words partial;
  for (const Standing& each : league.standings) {
    absent.erase(each.policy);
    if (each.cases != league.cases) partial.push_back(each.policy);
  }
  Words lines;
  if (!partial.empty()) {
    lines.push_back(fmt::format(
        "Unequal sets: not all {} cases have a result for {}. Such a policy has no rank, and its "
        "figures do not compare with the others'.",
        league.cases, listed(partial)));
  }
  if (!short_of_seeds.empty()) {
    lines.push_back("Left out where it lacks a seed of the workload: " +
                    listed({short_of_seeds.begin(), short_of_seeds.end()}) + ".");
  }
  if (!absent.empty()) {
    lines.push_back("Left out, with no result in a case that counts: " +
                    listed({absent.begin(), absent.end()}) + ".");
  }
  return lines;
}

Words notes_on_cases(const StudySummary& summary) {
  Words left_out;
  std::map<std::string, std::multiset<std::string>> sizes_by_trace;
  std::set<std::string> subjects;
  std::set<std::set<std::uint64_t>> seed_lists;
  std::set<std::pair<std::string, std::string>> named_pools;
  std::set<std::tuple<std::string, std::string, std::uint64_t>> pools;
  for (const Case& each : summary.cases) {
    if (lower(each.size).ends_with('b')) {
      named_pools.emplace(each.subject, each.size);
      pools.emplace(each.subject, each.size, each.first->frames);
    }
    if (!each.is_counted) {
      left_out.push_back(each.name());
      continue;
    }
    sizes_by_trace[each.trace_key].insert(each.size);
    subjects.insert(each.subject);
    for (const Entrant& entrant : each.entrants) {
      std::set<std::uint64_t> seeds;
      for (const auto& [seed, score] : entrant.score_by_seed) seeds.insert(seed);
      seed_lists.insert(seeds);
    }
  }
  Words lines;
  if (!left_out.empty() && !subjects.empty()) {
    lines.push_back(
        fmt::format("Left out, since some policies have no result there: {} of {} ({}).",
                    left_out.size(), counted(summary.cases.size(), "case"), listed(left_out)));
  }
  const auto differ = [](const auto& one, const auto& next) { return one.second != next.second; };
  if (pools.size() > named_pools.size()) {
    lines.emplace_back(
        "One size in bytes is several pools here, since page sizes differ; each is its own case.");
  }
  if (subjects.size() > sizes_by_trace.size()) {
    lines.emplace_back(
        "A trace counts once for each warm-up, sample rate, write cost or load that it was run "
        "with.");
  } else if (std::ranges::adjacent_find(sizes_by_trace, differ) != sizes_by_trace.end()) {
    lines.emplace_back("The traces do not all count at the same sizes; each case weighs the same.");
  }
  if (seed_lists.size() > 1) lines.emplace_back("The cells were not all run with the same seeds.");
  return lines;
}

Words notes_on_copies(const StudySummary& summary) {
  std::map<std::string, std::set<std::string>> names;
  for (const Case& each : summary.cases) {
    for (const Entrant& entrant : each.entrants) {
      for (const StudyCell& cell : entrant.cells) {
        names[each.trace_key].insert(cell.result->trace.name);
      }
    }
  }
  Words lines;
  for (const auto& [trace, own] : names) {
    if (own.size() < 2) continue;
    lines.push_back(listed({own.begin(), own.end()}) +
                    " hold the same references, and count as one trace.");
  }
  return lines;
}

}  // namespace

// The block is the cases that all policies have, or those of one of them: whichever has a contest
// and keeps most cells.
std::set<std::string> keep_to_common_ground(std::vector<Case>& cases, const std::string& against) {
  Places with_baseline;
  std::map<std::string, Places> places_by_policy;
  for (std::size_t at = 0; at < cases.size(); ++at) {
    if (cases[at].find(against) == nullptr) continue;
    with_baseline.push_back(at);
    for (const Entrant& entrant : cases[at].entrants) {
      if (entrant.competes()) places_by_policy[entrant.policy].push_back(at);
    }
  }
  Places common = with_baseline;
  std::set<Places> blocks;
  for (const auto& [policy, places] : places_by_policy) {
    Places both;
    std::ranges::set_intersection(common, places, std::back_inserter(both));
    common = std::move(both);
    blocks.insert(places);
  }
  if (!common.empty()) blocks.insert(common);

  Places best;
  std::set<std::string> ranked;
  const auto worth = [](const Places& block, const std::set<std::string>& policies) {
    return std::tuple(policies.size() > 1, block.size() * policies.size(), policies.size(),
                      block.size());
  };
  for (const Places& block : blocks) {
    std::set<std::string> policies;
    for (const auto& [policy, places] : places_by_policy) {
      if (std::ranges::includes(places, block)) policies.insert(policy);
    }
    if (worth(block, policies) <= worth(best, ranked)) continue;
    best = block;
    ranked = std::move(policies);
  }
  for (const std::size_t at : best) cases[at].is_counted = true;
  return ranked;
}

Words inequalities_in(const StudySummary& summary) {
  Words lines;
  for (const auto notes_on : {notes_on_cases, notes_on_policies, notes_on_copies}) {
    std::ranges::copy(notes_on(summary), std::back_inserter(lines));
  }
  return lines;
}

}  // namespace poolbench
