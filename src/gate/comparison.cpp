#include "gate/comparison.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "output/text_table.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

void check_comparable(const GateSide& baseline, const GateSide& current) {
  if (baseline.is_benchmark != current.is_benchmark) {
    throw InputError(fmt::format("{} is from Google Benchmark and {} from poolbench",
                                 (baseline.is_benchmark ? baseline : current).path,
                                 (baseline.is_benchmark ? current : baseline).path));
  }
  const auto has_failed = [](const GateEntry& entry) { return entry.error.has_value(); };
  if (std::all_of(baseline.entries.begin(), baseline.entries.end(), has_failed)) {
    throw InputError(fmt::format("nothing to compare: the baseline {} {}holds {}", baseline.path,
                                 baseline.gap.empty() ? "" : baseline.gap + " and ",
                                 baseline.entries.empty() ? "no results" : "only failures"));
  }
}

void judge_count(Finding& finding, const char* metric, std::uint64_t before, std::uint64_t after,
                 const Amount& tolerance) {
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

void judge_pair(Finding& finding, const GateRules& rules) {
  const GateEntry& before = *finding.baseline;
  const GateEntry& after = *finding.current;
  if (before.error && !after.error) finding.add(Verdict::kImproved, "it failed in the baseline");
  if (before.counts && after.counts) {
    judge_count(finding, "misses", before.counts->misses, after.counts->misses,
                rules.miss_tolerance);
    judge_count(finding, "write-backs", before.counts->write_backs(), after.counts->write_backs(),
                rules.write_back_tolerance);
  }
  if (before.resolved_policy != after.resolved_policy) {
    finding.add(Verdict::kSame, "the policy's default parameters changed");
  }
}

// The names that the current side still has, but only for other content.
std::set<std::pair<std::string, std::string>> changed_traces(const Comparison& comparison) {
  std::map<std::string, std::set<std::string>> digests;
  for (const GateEntry& entry : comparison.current->entries) {
    digests[entry.trace].insert(entry.digest);
  }
  std::set<std::pair<std::string, std::string>> changed;
  for (const GateEntry& entry : comparison.baseline->entries) {
    const auto now = digests.find(entry.trace);
    if (now != digests.end() && !now->second.contains(entry.digest)) {
      changed.emplace(entry.trace, entry.digest);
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
      finding.add(Verdict::kTraceChanged, "the same name has another digest");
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

void add_warnings(Comparison& comparison) {
  Words& warnings = comparison.warnings;
  for (const GateSide* side : {comparison.baseline, comparison.current}) {
    if (!side->gap.empty()) warnings.push_back(side->path + " " + side->gap);
    warnings.insert(warnings.end(), side->warnings.begin(), side->warnings.end());
  }
  std::set<std::string> given;
  const auto warn_if_other = [&](const char* what, const std::string& before,
                                 const std::string& after) {
    if (before == after) return;
    const std::string warning =
        fmt::format("{}: ({}) in the baseline, ({}) now", what, before, after);
    if (given.insert(warning).second) warnings.push_back(warning);
  };
  warn_if_other("the builds differ, so times may too", comparison.baseline->build,
                comparison.current->build);
  warn_if_other("library_version differs, so times may too", comparison.baseline->library_version,
                comparison.current->library_version);
  for (const Finding& finding : comparison.findings) {
    if (!finding.is_comparable()) continue;
    const GateEntry& before = *finding.baseline;
    const GateEntry& after = *finding.current;
    warn_if_other("the machines differ, so times may too", before.machine, after.machine);
    warn_if_other("times are not compared where the setups differ", before.timing_setup,
                  after.timing_setup);
    warn_if_other("a trace was renamed", before.trace, after.trace);
  }
}

}  // namespace

Comparison compare_sides(const GateSide& baseline, const GateSide& current,
                         const GateRules& rules) {
  check_comparable(baseline, current);
  Comparison comparison{&baseline, &current, rules, pair_entries(baseline, current)};
  judge_counts(comparison);
  add_warnings(comparison);
  judge_times(comparison);
  return comparison;
}

}  // namespace poolbench
