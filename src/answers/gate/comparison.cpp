#include "answers/gate/comparison.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>

#include "base/wording.hpp"
#include "poolbench/error.hpp"
#include "results/identity.hpp"

namespace poolbench {
namespace {

void check_comparable(const GateSide& baseline, const GateSide& current, const GateRules& rules) {
  if (baseline.is_benchmark() != current.is_benchmark()) {
    throw InputError(fmt::format("{} is from Google Benchmark and {} from poolbench",
                                 (baseline.is_benchmark() ? baseline : current).path,
                                 (baseline.is_benchmark() ? current : baseline).path));
  }
  const auto has_failed = [](const GateEntry& entry) { return entry.error.has_value(); };
  if (!rules.accepts && std::all_of(baseline.entries.begin(), baseline.entries.end(), has_failed)) {
    throw InputError(fmt::format("nothing to compare: the baseline {} {}holds {}", baseline.path,
                                 baseline.gap.empty() ? "" : baseline.gap + " and ",
                                 baseline.entries.empty() ? "no results" : "only failures"));
  }
}

void judge_count(Finding& finding, const char* metric, const CountChange& change,
                 const Amount& tolerance) {
  const auto [before, after] = change;
  if (after < before) {
    finding.add(Verdict::kImproved,
                fmt::format("{} fell by {}", metric, with_commas(before - after)));
  } else if (after > before) {
    const std::uint64_t allowed = tolerance.of(before);
    std::string reason = fmt::format("{} rose by {}", metric, with_commas(after - before));
    if (allowed != 0) reason += fmt::format(" ({} allowed)", with_commas(allowed));
    finding.add(after - before > allowed ? Verdict::kRegressed : Verdict::kTolerated, reason);
  }
}

// A tolerance in percent takes the place of the noise that the results suggest.
void judge_varying_count(Finding& finding, const GatedCount& count, const CountChange& change,
                         const Amount& tolerance) {
  constexpr double kWidestNoise = 0.25;  // within more than this, "same" would mean little
  const auto [before, after] = change;
  if (tolerance.is_share && tolerance.value != 0) {
    finding.is_judged |= before + after != 0;
    if (after > before) judge_count(finding, count.name, change, tolerance);
    return;
  }
  if (before == 0 && after == 0) return;
  const std::optional<double> earlier = finding.baseline->noise.*count.noise;
  const std::optional<double> later = finding.current->noise.*count.noise;
  if (!earlier || !later) {
    return finding.add(Verdict::kUntested,
                       fmt::format("{} vary with cleaners; 'run --repeat 3' or --{} 20% gates them",
                                   count.name, count.option));
  }
  const auto noise_at = [size = static_cast<double>(before)](double share) {
    return static_cast<std::uint64_t>(share * size + 3 * std::sqrt(size));
  };
  const double likely = std::max(*earlier, *later);
  const double most =
      likely + std::max(finding.baseline->noise.unseen, finding.current->noise.unseen);
  if (after > before + noise_at(most) || after + noise_at(most) < before) {
    finding.is_judged = true;
    judge_count(finding, count.name, change,
                {static_cast<double>(std::max(noise_at(most), tolerance.of(before)))});
  } else if (most > kWidestNoise || after > before + noise_at(likely)) {
    finding.is_suspect |= after > before + noise_at(likely);
    finding.add(Verdict::kUntested,
                fmt::format("{} may vary by {} under this load; {}give --{} in percent", count.name,
                            percent_text(most, 0), most > likely ? "'run --repeat 3', or " : "",
                            count.option));
  } else {
    finding.is_judged = true;
  }
}

void note_changed_defaults(Finding& finding) {
  const Json& before = finding.baseline->parameters;
  const Json& after = finding.current->parameters;
  Json both = before;
  both.update(after);
  const auto text = [](const Json& value) {
    if (value.is_number()) return number_text(value.get<double>());
    if (value.is_string()) return value.get<std::string>();
    return value.is_null() ? std::string("absent") : value.dump();
  };
  Words changes;
  for (const auto& item : both.items()) {
    const std::string& name = item.key();
    const ChangedDefault change{name, before.value(name, Json()), after.value(name, Json())};
    if (canonical_text(change.before) == canonical_text(change.after)) continue;
    changes.push_back(fmt::format("{} {} -> {}", name, text(change.before), text(change.after)));
    finding.changed_defaults.push_back(change);
  }
  if (changes.empty()) return;
  finding.add(Verdict::kSame, std::string(kDefaultsChanged) + join(changes));
}

// Fewer misses mean nothing if part of the trace is lacking, or the pool has other bytes.
void judge_new_trace(Finding& finding) {
  const GateEntry& before = *finding.baseline;
  const GateEntry& after = *finding.current;
  for (const std::string& flaw : after.flaws)
    finding.add(Verdict::kTraceChanged, "its recording " + flaw);
  if (before.page_size != 0 && after.page_size != 0 && before.page_size != after.page_size) {
    finding.add(Verdict::kTraceChanged, "its pages have another size");
  }
  const std::optional<CountChange> misses = finding.change(kGatedCounts[0]);
  if (!misses) return;
  if (before.references == 0 || after.references == 0) {
    return finding.add(
        Verdict::kSame,
        "a new trace; accept once, and the baseline can tell references from locality");
  }
  const auto from_references =
      std::llround(static_cast<double>(misses->before) *
                   CountChange{before.references, after.references}.share());
  finding.split = {from_references,
                   static_cast<std::int64_t>(misses->after - misses->before) - from_references};
  finding.add(Verdict::kSame, "a new trace");
}

void judge_pair(Finding& finding, const GateRules& rules) {
  if (finding.baseline->error && !finding.current->error) {
    finding.add(Verdict::kImproved, "it failed in the baseline");
    finding.is_judged = true;
  }
  for (const GatedCount& count : kGatedCounts) {
    const Amount& tolerance = (rules.*count.tolerance).cell;
    const std::optional<CountChange> change = finding.change(count);
    if (!change) continue;
    if (finding.current->counts_vary) {
      judge_varying_count(finding, count, *change, tolerance);
    } else {
      finding.is_judged = true;
      judge_count(finding, count.name, *change, tolerance);
    }
  }
  if (finding.baseline->digest != finding.current->digest) judge_new_trace(finding);
  note_changed_defaults(finding);
}

std::map<std::string, std::set<std::string>> digests_by_name(const GateSide& side) {
  std::map<std::string, std::set<std::string>> digests;
  for (const GateEntry& entry : side.entries) digests[entry.trace].insert(entry.digest);
  return digests;
}

// The names that the current side still has, but for new content. A workload has a digest for each
// seed, and has not changed by losing one.
std::set<std::pair<std::string, std::string>> changed_traces(const Comparison& comparison) {
  auto current = digests_by_name(*comparison.current);
  std::set<std::pair<std::string, std::string>> changed;
  for (const auto& [name, before] : digests_by_name(*comparison.baseline)) {
    const std::set<std::string>& now = current[name];
    if (std::includes(before.begin(), before.end(), now.begin(), now.end())) continue;
    for (const std::string& digest : before) {
      if (!now.contains(digest)) changed.emplace(name, digest);
    }
  }
  return changed;
}

void judge_counts(Comparison& comparison) {
  const GateSide& current = *comparison.current;
  const auto changed = changed_traces(comparison);
  std::set<std::string> reported_changed;
  for (Finding& finding : comparison.findings) {
    const GateEntry& entry = finding.entry();
    if (finding.baseline == nullptr) {
      finding.add(Verdict::kNew, "not in the baseline");
    } else if (finding.current != nullptr) {
      judge_pair(finding, comparison.rules);
    } else if (changed.contains({entry.trace, entry.digest})) {
      finding.add(Verdict::kTraceChanged,
                  comparison.rules.traces_may_change
                      ? "the new trace has no cell with these frames and warm-up; give them as "
                        "counts, not shares"
                      : "the same name has another digest; --traces-may-change judges its counts");
      reported_changed.insert(entry.trace);
    } else {
      finding.add(Verdict::kMissing,
                  "not in " + current.path + (current.gap.empty() ? "" : ", which " + current.gap));
    }
    if (finding.current != nullptr && finding.current->error) {
      finding.add(Verdict::kFailed, *finding.current->error);
    }
  }
  // The cells of a changed trace would otherwise be listed twice.
  std::erase_if(comparison.findings, [&](const Finding& finding) {
    return finding.verdict == Verdict::kNew && reported_changed.contains(finding.current->trace);
  });
}

// A failing cell alone does not make the baseline out of date: the fault may be in the new code.
void note_out_of_date(Comparison& comparison) {
  if (comparison.baseline->is_benchmark()) return;
  std::map<std::string, std::size_t> differences;
  bool is_out_of_date = false;
  for (const Finding& finding : comparison.findings) {
    if (finding.current == nullptr || finding.current->error) continue;
    if (finding.baseline == nullptr ||
        (!finding.current->counts_vary && (finding.baseline->counts != finding.current->counts ||
                                           finding.baseline->digest != finding.current->digest))) {
      ++differences[finding.baseline == nullptr ? "that it does not guard" : "with other counts"];
      is_out_of_date = is_out_of_date || !finding.fails();
    }
    if (finding.changed_defaults.empty()) continue;
    ++differences["with other defaults"];
    is_out_of_date = true;
  }
  if (!is_out_of_date) return;
  for (const auto& [what, cells] : differences) {
    comparison.out_of_date.push_back(counted(cells, "cell") + " " + what);
  }
}

void add_warnings(Comparison& comparison) {
  Words& warnings = comparison.warnings;
  for (const GateSide* side : {comparison.baseline, comparison.current}) {
    if (!side->gap.empty()) warnings.push_back(side->path + " " + side->gap);
    warnings.insert(warnings.end(), side->warnings.begin(), side->warnings.end());
  }
  std::set<std::string> given;
  const auto warn_once = [&](const std::string& warning) {
    if (given.insert(warning).second) warnings.push_back(warning);
  };
  const auto warn_if_other = [&](const char* what, const std::string& before,
                                 const std::string& after) {
    if (before == after) return;
    warn_once(fmt::format("{}: ({}) in the baseline, ({}) now", what, before, after));
  };
  const bool has_times = comparison.baseline->has_times() && comparison.current->has_times();
  if (has_times) {
    warn_if_other("the builds differ, so times may too", comparison.baseline->build,
                  comparison.current->build);
    warn_if_other("library_version differs, so times may too", comparison.baseline->library_version,
                  comparison.current->library_version);
  }
  for (const Finding& finding : comparison.findings) {
    for (const std::string& flaw : finding.current != nullptr ? finding.current->flaws : Words{}) {
      warn_once("the recording of " + finding.current->trace + " " + flaw);
    }
    if (!finding.is_comparable()) continue;
    const GateEntry& before = *finding.baseline;
    const GateEntry& after = *finding.current;
    if (has_times) {
      warn_if_other("the machines differ, so times may too", before.machine, after.machine);
      warn_if_other("times are not compared where the setups differ", before.timing_setup,
                    after.timing_setup);
    }
    if (4 * after.references < 3 * before.references && after.references != 0) {
      warn_once(fmt::format(
          "{} has {} references, and had {}; fewer misses count only if it did the same work",
          after.trace, with_commas(after.references), with_commas(before.references)));
    }
    warn_if_other("a trace was renamed", before.trace, after.trace);
  }
}

}  // namespace

std::string MissSplit::text() const {
  return fmt::format("{} from {} references, and {} from {}locality", signed_text(from_references),
                     from_references == 0  ? "the number of"
                     : from_references > 0 ? "more"
                                           : "fewer",
                     signed_text(from_locality),
                     from_locality == 0  ? ""
                     : from_locality > 0 ? "worse "
                                         : "better ");
}

double CountChange::share() const {
  if (before == 0) return after == 0 ? 0 : INFINITY;
  // The difference is taken first, since a double cannot tell large counts from their neighbours.
  const double rise =
      after >= before ? static_cast<double>(after - before) : -static_cast<double>(before - after);
  return rise / static_cast<double>(before);
}

Comparison compare_sides(const GateSide& baseline, const GateSide& current,
                         const GateRules& rules) {
  check_comparable(baseline, current, rules);
  Comparison comparison{&baseline, &current, rules, pair_entries(baseline, current, rules)};
  judge_counts(comparison);
  note_out_of_date(comparison);
  add_warnings(comparison);
  judge_totals(comparison);
  judge_times(comparison);
  return comparison;
}

}  // namespace poolbench
