#include "answers/summary/league.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "answers/summary/sign_flips.hpp"
#include "base/sorting.hpp"

namespace poolbench {
namespace {

struct Showing {
  const Case* in;
  const Entrant* own;
  const Entrant* base;
};

std::map<std::uint64_t, double> reductions_by_seed(const std::vector<Showing>& showings) {
  std::map<std::uint64_t, std::vector<double>> reductions;
  for (const Showing& showing : showings) {
    for (const auto& [seed, score] : showing.own->score_by_seed) {
      const auto base = showing.base->score_by_seed.find(seed);
      if (base == showing.base->score_by_seed.end()) continue;
      reductions[seed].push_back(reduction_of(base->second, score));
    }
  }
  std::map<std::uint64_t, double> means;
  for (const auto& [seed, own] : reductions) {
    if (own.size() != showings.size()) continue;
    means[seed] = std::accumulate(own.begin(), own.end(), 0.0) / static_cast<double>(own.size());
  }
  return means;
}

void add_ranks(Standing& standing, const std::vector<Showing>& showings) {
  double sum = 0;
  for (const Showing& showing : showings) {
    const double rank = *showing.own->rank;
    sum += rank;
    const auto is_ahead = [&](const Entrant& other) { return other.rank && *other.rank < rank; };
    if (std::ranges::any_of(showing.in->entrants, is_ahead)) continue;
    ++(rank == 1 ? standing.wins : standing.shared_wins);
  }
  standing.mean_rank = sum / static_cast<double>(showings.size());
}

Standing standing_of(const std::vector<Showing>& showings) {
  const Entrant& first = *showings.front().own;
  const auto reduction = [](const Showing& showing) { return *showing.own->reduction; };
  std::vector<double> sorted(showings.size());
  std::ranges::transform(showings, sorted.begin(), reduction);
  std::ranges::sort(sorted);  // also so that the sum is the same in any order of traces
  Standing standing{.policy = first.policy,
                    .reads_future = first.first().reads_future,
                    .cases = showings.size(),
                    .mean_reduction = std::accumulate(sorted.begin(), sorted.end(), 0.0) /
                                      static_cast<double>(sorted.size()),
                    .median_reduction = quantile_of(sorted, 0.5),
                    .p10_reduction = quantile_of(sorted, 0.1),
                    .worst_reduction = sorted.front(),
                    .worst_case = std::ranges::min_element(showings, {}, reduction)->in->name(),
                    .reduction_by_seed = reductions_by_seed(showings)};
  for (const Showing& showing : showings) {
    standing.reductions.push_back(reduction(showing));
    standing.has_perfect_hints |= has_perfect_hints(showing.own->first());
    standing.mean_hit_ratio += showing.own->hit_ratio / static_cast<double>(showings.size());
  }
  if (first.rank) add_ranks(standing, showings);
  return standing;
}

// The seeds that every ranked policy has in every case.
std::set<std::uint64_t> shared_seeds(const League& league) {
  std::map<std::uint64_t, std::size_t> holders;
  std::size_t ranked = 0;
  for (const Standing& each : league.standings) {
    if (!each.mean_rank) continue;
    ++ranked;
    for (const auto& [seed, reduction] : each.reduction_by_seed) ++holders[seed];
  }
  std::set<std::uint64_t> seeds;
  for (const auto& [seed, count] : holders) {
    if (count == ranked) seeds.insert(seed);
  }
  return seeds;
}

bool does_seed_change_trace(const Case* in) {
  return std::ranges::any_of(in->entrants.front().cells, [&](const StudyCell& cell) {
    return cell.result->trace.digest != in->entrants.front().first().trace.digest;
  });
}

// The unit is chosen without looking at who leads, so that there is one test and not two.
Evidence evidence_in(const League& league, const Cases& cases) {
  const double level = level_among(std::ranges::count_if(
      league.standings, [](const Standing& each) { return each.mean_rank.has_value(); }));
  std::set<std::string> origins;
  for (const Case* each : cases) origins.insert(each->origin());
  const std::size_t seeds = shared_seeds(league).size();
  if (origins.size() < fewest_leads(level) && seeds > 1 &&
      std::ranges::any_of(cases, does_seed_change_trace)) {
    return {"seed", seeds, level};
  }
  return {"trace", origins.size(), level};
}

// A trace brings all its sizes along, since they are not independent. So does a seed. A trace that
// no seed changes would repeat one chance for each, so it can count only against the lead.
Leads leads_over(const Cases& cases, const Evidence& evidence, const Standing& leader,
                 const Standing& rival) {
  std::map<std::string, double> by_unit;
  for (const Case* each : cases) {
    const Entrant& own = *each->find(leader.policy);
    const Entrant& other = *each->find(rival.policy);
    if (evidence.unit == "trace") {
      by_unit[each->origin()] += *other.rank - *own.rank;
    } else if (own.tier != other.tier) {
      const bool is_drawn_anew = does_seed_change_trace(each);
      for (const auto& [seed, score] : own.score_by_seed) {
        if (!leader.reduction_by_seed.contains(seed) || !rival.reduction_by_seed.contains(seed)) {
          continue;
        }
        const double lead = reduction_of(other.score_by_seed.at(seed), score);
        by_unit[std::to_string(seed)] += is_drawn_anew ? lead : std::min(lead, 0.0);
      }
    }
  }
  Leads leads;
  for (const auto& [unit, lead] : by_unit) leads.push_back(lead);
  return leads;
}

void add_leaders(League& league, const Cases& cases) {
  Evidence& evidence = league.evidence = evidence_in(league, cases);
  for (const Standing& each : league.standings) {
    const Standing& best = league.standings.front();
    if (!each.mean_rank || stays_ahead(cases, evidence, best, each)) continue;
    league.leaders.push_back(each.policy);
    if (evidence.count == 1 || scores_alike(cases, best.policy, each.policy)) continue;
    evidence.needed = std::max(
        evidence.needed, leads_needed(leads_over(cases, evidence, best, each), evidence.level));
  }
}

}  // namespace

double quantile_of(std::vector<double> values, double share) {
  std::ranges::sort(values);
  const double place = share * static_cast<double>(values.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  const double above = values[std::min(below + 1, values.size() - 1)];
  return values[below] + (place - static_cast<double>(below)) * (above - values[below]);
}

std::pair<double, double> Standing::seed_range() const {
  const auto [low, high] = std::ranges::minmax_element(
      reduction_by_seed, {}, [](const auto& each) { return each.second; });
  return {low->second, high->second};
}

const Case& heaviest_of(const Cases& cases) {
  return *std::ranges::max(cases, {}, [](const Case* each) {
    const CellResult& cell = *each->first;
    return std::tuple(cell.rate.value_or(Figure{}).value, cell.clients, each->is_main);
  });
}

bool stays_ahead(const Cases& cases, const Evidence& evidence, const Standing& leader,
                 const Standing& rival) {
  if (evidence.count == 1) return leader.mean_rank < rival.mean_rank;
  return sign_flip_p(leads_over(cases, evidence, leader, rival)) <= evidence.level;
}

bool scores_alike(const Cases& cases, const std::string& one, const std::string& other) {
  return std::ranges::all_of(
      cases, [&](const Case* each) { return each->find(one)->tier == each->find(other)->tier; });
}

League league_of(const Cases& cases, const std::string& against) {
  std::vector<std::vector<Showing>> showings;
  std::map<std::string, std::size_t> places;
  std::set<std::string> traces;
  for (const Case* each : cases) {
    traces.insert(each->trace_key);
    const Entrant* base = each->find(against);
    for (const Entrant& entrant : each->entrants) {
      if (!entrant.is_chosen()) continue;
      const auto [place, is_new] = places.try_emplace(entrant.policy, showings.size());
      if (is_new) showings.emplace_back();
      showings[place->second].push_back({each, &entrant, base});
    }
  }
  League league{.cases = cases.size(), .traces = traces.size()};
  for (const std::vector<Showing>& own : showings) league.standings.push_back(standing_of(own));
  sort_by(league.standings, [](const Standing& each) {
    return std::tuple(!each.mean_rank, each.mean_rank, each.reads_future, -each.mean_reduction);
  });
  add_leaders(league, cases);
  return league;
}

}  // namespace poolbench
