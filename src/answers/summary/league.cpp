#include "answers/summary/league.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "poolbench/toolkit/random.hpp"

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
    standing.mean_hit_ratio += showing.own->hit_ratio / static_cast<double>(showings.size());
  }
  if (first.rank) add_ranks(standing, showings);
  return standing;
}

// A percentile bootstrap: whether the 95% interval of the leads' sum lies above 0.
bool is_sure_lead(std::vector<double> leads) {
  constexpr int kDraws = 10'000;
  constexpr int kMostUpsets = kDraws / 40;
  std::ranges::sort(leads);  // so that the order of the traces changes nothing
  if (leads.front() > 0) return true;
  Random dice(kDefaultSeed);
  int upsets = 0;
  for (int draw = 0; draw < kDraws && upsets < kMostUpsets; ++draw) {
    double sum = 0;
    for (std::size_t taken = 0; taken < leads.size(); ++taken) {
      sum += leads[dice.below(leads.size())];
    }
    upsets += sum <= 0 ? 1 : 0;
  }
  return upsets < kMostUpsets;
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

bool stays_ahead(const Cases& cases, const Standing& leader, const Standing& rival) {
  std::map<std::string, double> lead_by_trace;
  for (const Case* each : cases) {
    lead_by_trace[each->trace_key] +=
        *each->find(rival.policy)->rank - *each->find(leader.policy)->rank;
  }
  std::vector<double> leads;
  for (const auto& [seed, reduction] : leader.reduction_by_seed) {
    const auto other = rival.reduction_by_seed.find(seed);
    if (other != rival.reduction_by_seed.end()) leads.push_back(reduction - other->second);
  }
  if (lead_by_trace.size() > 1 || leads.size() < 2) {
    leads.clear();
    for (const auto& [trace, lead] : lead_by_trace) leads.push_back(lead);
  }
  return is_sure_lead(leads);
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
  std::ranges::stable_sort(league.standings, {}, [](const Standing& each) {
    return std::tuple(!each.mean_rank, each.mean_rank, each.reads_future, -each.mean_reduction);
  });
  for (const Standing& each : league.standings) {
    const Standing& best = league.standings.front();
    if (each.mean_rank && (&each == &best || !stays_ahead(cases, best, each))) {
      league.leaders.push_back(each.policy);
    }
  }
  return league;
}

}  // namespace poolbench
