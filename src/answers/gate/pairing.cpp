#include <map>
#include <tuple>

#include "answers/gate/comparison.hpp"

namespace poolbench {
namespace {

// What a pair must share, beyond the settings that decide counts.
struct Resemblance {
  bool trace_name;
  bool spec;  // otherwise the policy's name and parameters
  bool timing_setup;
  bool digest;

  [[nodiscard]] auto key(const GateEntry& entry) const {
    return std::tuple<std::string_view, std::string_view, std::string_view, std::string_view>(
        digest ? entry.settings : entry.settings_for_any_trace,
        spec ? entry.spec : entry.resolved_policy, trace_name ? entry.trace : std::string_view(),
        timing_setup ? entry.timing_setup : std::string_view());
  }
};

void pair_alike(std::vector<Finding>& findings, std::vector<const GateEntry*>& unpaired,
                const Resemblance& resemblance) {
  std::multimap<decltype(resemblance.key({})), const GateEntry**> candidates;
  for (const GateEntry*& entry : unpaired) candidates.emplace(resemblance.key(*entry), &entry);
  for (Finding& finding : findings) {
    if (finding.current != nullptr) continue;
    const auto [first, end] = candidates.equal_range(resemblance.key(*finding.baseline));
    if (first == end) continue;
    std::swap(finding.current, *first->second);
    candidates.erase(first);
  }
  std::erase(unpaired, nullptr);
}

}  // namespace

std::vector<Finding> pair_entries(const GateSide& baseline, const GateSide& current,
                                  const GateRules& rules) {
  std::vector<Finding> findings;
  std::vector<const GateEntry*> unpaired;
  for (const GateEntry& entry : baseline.entries) findings.push_back({.baseline = &entry});
  for (const GateEntry& entry : current.entries) unpaired.push_back(&entry);
  // The closest pairs first, so that a looser one cannot take an entry that has its own partner.
  for (const auto& [trace_name, digest] : {std::pair(true, true), {true, false}, {false, true}}) {
    if (!digest && (!rules.traces_may_change || baseline.is_benchmark())) continue;
    for (const bool spec : {true, false}) {
      for (const bool timing_setup : {true, false}) {
        pair_alike(findings, unpaired, {trace_name, spec, timing_setup, digest});
      }
    }
  }
  for (const GateEntry* entry : unpaired) findings.push_back({.current = entry});
  return findings;
}

}  // namespace poolbench
