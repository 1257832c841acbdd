#include "answers/summary/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "answers/summary/league.hpp"
#include "base/sorting.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

// Empty if no cell finished.
std::string baseline_of(const std::vector<Case>& cases, const std::string& wanted, Words& notes) {
  const std::string spec = wanted.empty() ? "lru" : lower(trim(to_utf8(wanted)));
  const Entrant* of_spec = nullptr;
  const Entrant* stand_in = nullptr;
  std::set<std::string> known;
  for (const Case& each : cases) {
    for (const Entrant& entrant : each.entrants) {
      if (lower(entrant.policy) == spec) return entrant.policy;
      if (of_spec == nullptr && entrant.first().policy == spec) of_spec = &entrant;
      if (stand_in == nullptr || (entrant.competes() && !stand_in->competes())) stand_in = &entrant;
      known.insert(entrant.policy);
    }
  }
  if (of_spec != nullptr) return of_spec->policy;
  if (stand_in == nullptr) return "";
  if (!wanted.empty()) {
    throw InputError("--against: no cell of " + in_quotes(wanted) + " finished; there are " +
                     listed({known.begin(), known.end()}, 40));
  }
  notes.push_back("There is no lru here, so reductions are against " + stand_in->policy + ".");
  return stand_in->policy;
}

// Equal scores share the mean of their places.
void rank_entrants(Case& each, const std::set<std::string>& ranked) {
  std::vector<Entrant*> field;
  std::vector<double> scores;
  for (Entrant& entrant : each.entrants) {
    if (!entrant.competes() || (each.is_counted && !ranked.contains(entrant.policy))) continue;
    field.push_back(&entrant);
    scores.push_back(entrant.tier);
  }
  std::ranges::sort(scores);
  for (Entrant* entrant : field) {
    const auto [first, end] = std::equal_range(scores.begin(), scores.end(), entrant->tier);
    entrant->rank = static_cast<double>((first - scores.begin()) + 1 + (end - scores.begin())) / 2;
  }
}

void add_reductions(Case& each, const std::string& against) {
  const Entrant* base = each.find(against);
  if (base == nullptr) return;
  for (Entrant& entrant : each.entrants) {
    entrant.reduction = reduction_of(base->score, entrant.score);
  }
}

// The logarithm of the share of the pages: as requested if it can be, since frames are rounded.
double log_share_of(const Case& each) {
  const auto percent = each.size.ends_with('%')
                           ? parse_quantity(each.size.substr(0, each.size.size() - 1))
                           : std::nullopt;
  return std::log(percent.value_or(0) > 0 ? *percent / 100 : each.first->share_of_pages());
}

bool is_timed(const Case* in) {
  return std::ranges::any_of(in->entrants.front().cells,
                             [](const StudyCell& cell) { return cell.result->engine == "disk"; });
}

// Smallest first.
std::vector<std::pair<double, Cases>> by_size(const Cases& cases) {
  std::map<std::string, Cases> groups;
  for (const Case* each : cases) groups[each->size].push_back(each);
  std::vector<std::pair<double, Cases>> sizes;
  for (const auto& [size, group] : groups) {
    double sum = 0;
    for (const Case* each : group) sum += log_share_of(*each);
    sizes.emplace_back(sum / static_cast<double>(group.size()), group);
  }
  sort_by(sizes, [](const auto& size) { return size.first; });
  return sizes;
}

// Of the sizes with most traces, and then those timed on disk, the nearest to `run`'s default, and
// of two the smaller. The choice ignores the counts, so that it flatters no policy.
void add_sizes(StudySummary& summary, const Cases& counted_cases) {
  const auto distance = [](double log_share) {
    return std::pair(std::round(std::abs(log_share - std::log(0.1)) * 1e6), log_share);
  };
  std::optional<std::tuple<double, bool, std::pair<double, double>>> best;
  for (const auto& [log_share, cases] : by_size(counted_cases)) {
    League& league = summary.sizes.emplace_back(league_of(cases, summary.against));
    league.size = cases.front()->size;
    league.sentence = verdict_of(league, cases, summary);
    const std::tuple unfitness(-static_cast<double>(league.traces),
                               std::ranges::none_of(cases, is_timed), distance(log_share));
    if (best && unfitness >= *best) continue;
    best = unfitness;
    summary.main_size = league.size;
  }
  const auto unfitness = [&](const Case& each) {
    return std::tuple(each.entrants.empty(), each.size != summary.main_size,
                      -static_cast<double>(each.entrants.size()), distance(log_share_of(each)));
  };
  std::map<std::string, Case*> mains;
  for (Case& each : summary.cases) {
    Case*& main = mains.try_emplace(each.subject, &each).first->second;
    if (unfitness(each) < unfitness(*main)) main = &each;
  }
  for (const auto& [subject, main] : mains) main->is_main = true;
}

Measure measure_for(const Study& study) {
  bool has_rate = false;
  for (const StudyCell& cell : study.cells) {
    if (!cell.result->has_load()) return Measure::kMisses;
    has_rate |= cell.result->rate.has_value();
  }
  return study.cells.empty() ? Measure::kMisses : has_rate ? Measure::kP99 : Measure::kThroughput;
}

}  // namespace

StudySummary summarize(const Study& study, const SummaryOptions& options) {
  const Measure measure = options.measure.value_or(measure_for(study));
  StudySummary summary{
      .measure = measure, .cases = cases_of(study, measure), .notes = study.cautions()};
  summary.against = baseline_of(summary.cases, options.against, summary.notes);
  const std::set<std::string> ranked = keep_to_common_ground(summary.cases, summary.against);
  Cases counted_cases;
  for (Case& each : summary.cases) {
    add_reductions(each, summary.against);
    rank_entrants(each, ranked);
    if (each.is_counted) counted_cases.push_back(&each);
  }
  summary.overall = league_of(counted_cases, summary.against);
  summary.overall.sentence = verdict_of(summary.overall, counted_cases, summary);
  add_sizes(summary, counted_cases);
  summary.sweeps = sweeps_of(summary, counted_cases);
  for (const Words& lines : {inequalities_in(summary), doubts_about(summary)}) {
    summary.notes.insert(summary.notes.end(), lines.begin(), lines.end());
  }
  return summary;
}

}  // namespace poolbench
