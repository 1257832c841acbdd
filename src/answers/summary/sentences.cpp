#include "answers/summary/league.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "answers/summary/sign_flips.hpp"
#include "answers/summary/study.hpp"
#include "base/spec.hpp"
#include "base/wording.hpp"
#include "experiment/document.hpp"
#include "pool/catalog.hpp"
#include "results/identity.hpp"

namespace poolbench {
namespace {

std::string scope_of(const League& league, const Cases& cases) {
  std::set<std::string> sizes;
  for (const Case* each : cases) sizes.insert(each->size);
  return fmt::format(
      "on {} at {}", league.traces == 1 ? cases.front()->title : counted(league.traces, "trace"),
      sizes.size() == 1 ? size_in_words(*sizes.begin()) : counted(sizes.size(), "size"));
}

std::string gain_of(const Standing& best, const StudySummary& summary) {
  if (best.policy == summary.against) return "";
  const bool is_cost = summary.measure == Measure::kIoCost;
  const char* average = best.cases > 1 ? " on average" : "";
  if (best.mean_reduction < 0) {
    return fmt::format(", though with {} than {}{}", is_cost ? "more I/O cost" : "more misses",
                       summary.against, average);
  }
  if (best.mean_reduction == 0) return "";
  return fmt::format(
      ", with {} {} than {}{}",
      best.mean_reduction < 0.0005 ? "under 0.1%" : reduction_text(best.mean_reduction).substr(1),
      is_cost ? "less I/O cost" : "fewer misses", summary.against, average);
}

// What happened in these cases, which takes no test and says nothing of others.
std::string record_of(const Standing& best, Measure measure) {
  if (best.wins + best.shared_wins != best.cases) return "the best mean rank";
  const std::string least =
      measure == Measure::kIoCost ? "the least I/O cost" : "the fewest misses";
  return best.cases == 1 ? least : least + " in each case";
}

std::string need_for(const League& league) {
  const Evidence& evidence = league.evidence;
  if (evidence.needed == 0) return "";
  const bool has_kin = evidence.unit == "trace" && evidence.count < league.traces;
  return fmt::format(" At that lead, it would take {} {} to tell{}.",
                     evidence.needed >= kMostLeadsNeeded ? "at least" : "about",
                     counted(evidence.needed, evidence.unit),
                     has_kin ? "; workloads of one kind count as one" : "");
}

bool has_default_parameters(const CellResult& cell) {
  const std::string name = spec_name(cell.policy);
  if (cell.policy == name) return true;
  const auto entry = Policies::all().find(name);
  if (entry == Policies::all().end()) return false;  // a plugin, which is not loaded
  Json defaults = Json::object();
  for (const Parameter& parameter : entry->second.description.parameters) {
    defaults[parameter.name] = parameter_json(parameter.default_value);
  }
  return canonical_text(defaults) == canonical_text(cell.parameters);
}

// The settings are best first.
Sweep sweep_of(const std::string& name, const std::vector<const Standing*>& settings,
               const Cases& cases, const Evidence& evidence) {
  const Standing& best = *settings.front();
  const auto figures = [](const Standing& each) {
    return fmt::format("mean rank {:.2f}, reduction {}", *each.mean_rank,
                       reduction_text(each.mean_reduction));
  };
  Sweep sweep{.policy = name, .best = best.policy};
  const auto usual = std::ranges::find_if(settings, [&](const Standing* each) {
    return has_default_parameters(cases.front()->find(each->policy)->first());
  });
  std::string comparison = fmt::format("; add {} to --policy to compare the default", name);
  if (usual != settings.end()) {
    const std::string& policy = (*usual)->policy;
    sweep.default_setting = policy;
    if (scores_alike(cases, best.policy, policy)) {
      sweep.best = policy;
      comparison = fmt::format("; {} is the default", policy);
    } else {
      comparison =
          fmt::format("; the default, {}, {} ({})", policy,
                      stays_ahead(cases, evidence, best, **usual) ? "is behind"
                                                                  : "cannot be told apart from it",
                      figures(**usual));
    }
  }
  Words equals{sweep.best};
  for (const Standing* each : settings) {
    if (each->policy != sweep.best && scores_alike(cases, best.policy, each->policy))
      equals.push_back(each->policy);
  }
  sweep.sentence =
      fmt::format("Of {} settings of {}, the best here {} {} ({}){}.", settings.size(), name,
                  equals.size() > 1 ? "are" : "is", listed(equals), figures(best), comparison);
  return sweep;
}

}  // namespace

std::string verdict_of(const League& league, const Cases& cases, const StudySummary& summary) {
  if (cases.empty()) return "No cell finished.";
  if (league.leaders.empty()) return "No policy is ranked: each reads the future, or lacks cells.";
  const std::string scope = scope_of(league, cases);
  const Standing& best = league.standings.front();
  const auto ranked = static_cast<std::size_t>(std::ranges::count_if(
      league.standings, [](const Standing& each) { return each.mean_rank.has_value(); }));
  if (ranked == 1) {
    return fmt::format("{} has no rival {}{}.", best.policy, scope, gain_of(best, summary));
  }
  Words equals;
  Words close;
  for (const std::string& policy : league.leaders) {
    (scores_alike(cases, best.policy, policy) ? equals : close).push_back(policy);
  }
  if (equals.size() == ranked) {
    return fmt::format("{} tie {}.",
                       ranked > 3 ? fmt::format("All {} policies", ranked) : listed(equals), scope);
  }
  const Evidence& evidence = league.evidence;
  const std::string grounds =
      scope + (evidence.unit == "seed" ? " over " + counted(evidence.count, "seed") : "") +
      gain_of(best, summary);
  if (close.empty() && evidence.count > 1) {
    return fmt::format("{} {} {}.", listed(equals), equals.size() > 1 ? "tie for best" : "wins",
                       grounds);
  }
  const std::string facts =
      fmt::format("{} had {} {}", listed(equals), record_of(best, summary.measure), grounds);
  if (close.empty()) return facts + ".";
  return fmt::format("{}, but cannot be told apart from {}.{}", facts, listed(close),
                     need_for(league));
}

std::vector<Sweep> sweeps_of(const StudySummary& summary, const Cases& cases) {
  // Settings are compared under the same hints, which the rest of a label tells.
  std::map<std::pair<std::string, std::string>, std::vector<const Standing*>> families;
  for (const Standing& standing : summary.overall.standings) {
    if (!standing.mean_rank) continue;
    const std::string& spec = cases.front()->find(standing.policy)->first().policy;
    families[{spec_name(spec), standing.policy.substr(spec.size())}].push_back(&standing);
  }
  std::vector<Sweep> sweeps;
  for (const auto& [family, settings] : families) {
    if (settings.size() > 1)
      sweeps.push_back(sweep_of(family.first, settings, cases, summary.overall.evidence));
  }
  return sweeps;
}

Words doubts_about(const StudySummary& summary) {
  const League& league = summary.overall;
  Words lines;
  if (league.leaders.empty()) return lines;
  const Standing& best = league.standings.front();
  const Standing* most = &best;
  for (const Standing& each : league.standings) {
    if (each.mean_rank && each.mean_reduction > most->mean_reduction) most = &each;
  }
  if (reduction_text(most->mean_reduction) != reduction_text(best.mean_reduction)) {
    lines.push_back(fmt::format("By mean reduction, {} is ahead ({}).", most->policy,
                                reduction_text(most->mean_reduction)));
  }
  return lines;
}

std::string reduction_text(double reduction) {
  return reduction == 0 ? "0.0%" : signed_percent_text(reduction, 1);
}

}  // namespace poolbench
