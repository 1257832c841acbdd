#include "answers/summary/league.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "answers/summary/sign_flips.hpp"
#include "answers/summary/study.hpp"
#include "base/wording.hpp"
#include "results/identity.hpp"

namespace poolbench {
namespace {

std::string scope_of(const League& league, const Cases& cases) {
  std::set<std::string> sizes;
  std::set<std::string> loads;
  for (const Case* each : cases) {
    sizes.insert(each->size);
    loads.insert(each->load);
  }
  const std::string load = loads.size() > 1     ? " under " + counted(loads.size(), "load")
                           : loads.contains("") ? ""
                                                : " with " + *loads.begin();
  return fmt::format(
      "on {} at {}{}", league.traces == 1 ? cases.front()->title : counted(league.traces, "trace"),
      sizes.size() == 1 ? size_in_words(*sizes.begin()) : counted(sizes.size(), "size"), load);
}

std::string gain_of(const Standing& best, const StudySummary& summary) {
  if (best.policy == summary.against || best.mean_reduction == 0) return "";
  const MeasureTraits& measure = traits_of(summary.measure);
  const char* average = best.cases > 1 ? " on average" : "";
  if (best.mean_reduction < 0) {
    return fmt::format(", though with more {} than {}{}", measure.noun, summary.against, average);
  }
  return fmt::format(
      ", with {} {} than {}{}",
      best.mean_reduction < 0.0005 ? "under 0.1%" : reduction_text(best.mean_reduction).substr(1),
      measure.less, summary.against, average);
}

// What happened in these cases, which takes no test and says nothing of others.
std::string record_of(const Standing& best, Measure measure) {
  const MeasureTraits& traits = traits_of(measure);
  if (best.wins + best.shared_wins != best.cases) {
    const std::string& name = kMeasureNames[static_cast<std::size_t>(measure)];
    return "the best mean rank" + (traits.is_time() ? " by " + name : "");
  }
  if (best.cases == 1) return traits.best;
  return traits.best + std::string(best.shared_wins != 0 ? ", or tied for that," : "") +
         " in each case";
}

// The names of those that a sentence says are best.
std::string claimants(const League& league, Words policies) {
  for (std::string& policy : policies) {
    if (std::ranges::find(league.standings, policy, &Standing::policy)->has_perfect_hints) {
      policy += " (with perfect hints)";
    }
  }
  return listed(policies);
}

std::string speed_of(const Entrant& entrant) {
  return fmt::format("{} served {} references a second{} with a p99 of {}", entrant.policy,
                     rounded_text(1 / std::max(entrant.median(Measure::kThroughput), 1e-12)),
                     entrant.kept_rate() ? "" : ", short of the rate,",
                     duration_text(entrant.median(Measure::kP99) / 1e9));
}

// A sentence that begins with a space. The best overall need not be the quickest in this case.
std::string speeds_in(const Cases& cases, const std::string& best, const std::string& against) {
  const Case& heaviest = heaviest_of(cases);
  Words speeds;
  for (const std::string& policy : {best, heaviest.winners(&Entrant::score).front(), against}) {
    const std::string speed = speed_of(*heaviest.find(policy));
    if (std::ranges::count(speeds, speed) == 0) speeds.push_back(speed);
  }
  return fmt::format(" {}{}.", cases.size() > 1 ? "On " + heaviest.name() + ", " : "",
                     join(speeds, "; "));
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

std::string claim_of(const League& league, const Cases& cases, const StudySummary& summary) {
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
    return fmt::format("{} {} {}.", claimants(league, equals),
                       equals.size() > 1 ? "tie for best" : "wins", grounds);
  }
  const std::string facts = fmt::format("{} had {} {}", claimants(league, equals),
                                        record_of(best, summary.measure), grounds);
  if (close.empty()) return facts + ".";
  return fmt::format("{}, but cannot be told apart from {}.{}", facts, listed(close),
                     need_for(league));
}

// Empty unless the best had perfect hints.
std::string note_on_hints(const League& league) {
  if (!league.standings.front().has_perfect_hints) return "";
  const auto plain = std::ranges::find_if(league.standings, [](const Standing& each) {
    return each.mean_rank && !each.has_perfect_hints;
  });
  return "No engine can give perfect hints, as a workload does; --hints scan gives ones that it "
         "could." +
         (plain == league.standings.end()
              ? ""
              : fmt::format(" Without them, {} is first (reduction {}).", plain->policy,
                            reduction_text(plain->mean_reduction)));
}

std::string note_on_noise(const StudySummary& summary) {
  if (const double noise = traits_of(summary.measure).timing_noise; noise != 0) {
    return fmt::format(
        "Times vary from run to run, so those within {} tie; or with --repeat {} or more, those "
        "whose repeats overlap.",
        percent_text(noise, 0), kTellingRepeats);
  }
  if (std::ranges::none_of(summary.cases, [](const Case& each) { return each.first->varies(); })) {
    return "";
  }
  return "Counts under load vary from run to run, so those within " +
         percent_text(kNoiseUnderLoad, 0) + " tie.";
}

}  // namespace

std::string verdict_of(const League& league, const Cases& cases, const StudySummary& summary) {
  if (cases.empty()) return "No cell finished.";
  if (league.leaders.empty()) return "No policy is ranked: each reads the future, or lacks cells.";
  for (const Case* each : cases) {
    if (!each->first->trace.estimate.value_or(false)) continue;
    return "Cannot tell which policy is best: " + each->title +
           " is an estimate from polls, which see only what PostgreSQL's own policy kept.";
  }
  return claim_of(league, cases, summary) +
         (traits_of(summary.measure).is_time()
              ? speeds_in(cases, league.standings.front().policy, summary.against)
              : "");
}

Words doubts_about(const StudySummary& summary) {
  const League& league = summary.overall;
  if (league.leaders.empty()) return {};
  Words lines{note_on_noise(summary), note_on_hints(league)};
  std::erase(lines, "");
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
