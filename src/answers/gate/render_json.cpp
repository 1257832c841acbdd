#include <cmath>

#include "answers/gate/render.hpp"

namespace poolbench {
namespace {

Json gate_entry_json(const GateEntry* entry) {
  if (entry == nullptr) return nullptr;
  Json fields = Json::object();
  if (entry->counts) {
    fields = {{"misses", entry->counts->misses},
              {"write_backs", entry->counts->write_backs()},
              {"dirty_evictions", entry->counts->dirty_evictions},
              {"final_flushes", entry->counts->final_flushes}};
  }
  if (entry->references != 0) fields["references"] = entry->references;
  if (entry->error) fields["error"] = *entry->error;
  fields["samples"] = entry->seconds.size();
  return fields;
}

Json time_change_json(const std::optional<TimeChange>& time) {
  if (!time) return nullptr;
  return {{"baseline_median", time->baseline_median},
          {"current_median", time->current_median},
          {"baseline_minimum", time->baseline_minimum},
          {"current_minimum", time->current_minimum},
          {"p_value", time->p_value},
          {"adjusted_p_value", time->adjusted_p_value}};
}

Json utf8_array(const Words& lines) {
  Json array = Json::array();
  for (const std::string& line : lines) array.push_back(to_utf8(line));
  return array;
}

Json share_json(const std::optional<CountChange>& change) {
  return change && std::isfinite(change->share()) ? Json(change->share()) : Json();
}

Json split_json(const std::optional<MissSplit>& split) {
  if (!split) return nullptr;
  return {{"references", split->from_references}, {"locality", split->from_locality}};
}

Json count_changes_json(const Finding& finding) {
  Json changes = Json::object();
  for (const GatedCount& count : kGatedCounts)
    changes[count.key] = share_json(finding.change(count));
  return changes;
}

Json changed_defaults_json(const Finding& finding) {
  Json changes = Json::object();
  for (const ChangedDefault& change : finding.changed_defaults) {
    changes[change.name] = {{"baseline", change.before}, {"current", change.after}};
  }
  return changes;
}

Json totals_json(const Comparison& comparison) {
  Json totals = Json::object();
  for (const Total& total : comparison.totals) {
    totals[total.count->key] = {
        {"baseline", total.sum.before},
        {"current", total.sum.after},
        {"change", share_json(total.sum)},
        {"allowed", total.allowed ? Json(*total.allowed) : Json()},
        {"passed", !total.fails()},
        {"cells", total.cells},
        {"cells_left_out", comparison.findings.size() - total.cells},
        {"mean_change", total.mean_change ? Json(*total.mean_change) : Json()},
        {"worst_cell",
         total.worst != nullptr ? Json(total.worst - comparison.findings.data()) : Json()}};
    if (total.split) totals[total.count->key]["split"] = split_json(total.split);
  }
  return totals;
}

}  // namespace

std::string render_gate_json(const Comparison& comparison) {
  Json cells = Json::array();
  for (const Finding& finding : comparison.findings) {
    const GateEntry& entry = finding.entry();
    cells.push_back({{"trace", comparison.baseline->is_benchmark() ? Json() : Json(entry.trace)},
                     {"name", entry.label},
                     {"verdict", name_of(finding.verdict)},
                     {"passed", !finding.fails()},
                     {"reasons", utf8_array(finding.reasons)},
                     {"baseline", gate_entry_json(finding.baseline)},
                     {"current", gate_entry_json(finding.current)},
                     {"change", count_changes_json(finding)},
                     {"split", split_json(finding.split)},
                     {"changed_defaults", changed_defaults_json(finding)},
                     {"time", time_change_json(finding.time)},
                     {"p99", time_change_json(finding.tail)}});
  }
  return json_text({{"passed", comparison.passes()},
                    {"baseline", to_utf8(comparison.baseline->path)},
                    {"current", to_utf8(comparison.current->path)},
                    {"time_gated", comparison.rules.gates_time},
                    {"out_of_date", !comparison.out_of_date.empty()},
                    {"accepted", comparison.rules.accepts},
                    {"totals", totals_json(comparison)},
                    {"warnings", utf8_array(comparison.warnings)},
                    {"cells", cells}});
}

}  // namespace poolbench
