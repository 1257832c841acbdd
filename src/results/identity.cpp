#include "results/identity.hpp"

#include <cmath>

#include "base/spec.hpp"
#include "base/wording.hpp"
#include "sources/workloads/workload.hpp"

namespace poolbench {

Words TraceSummary::flaws() const {
  Words found;
  if (lost_events.value_or(0) != 0) found.push_back("lost " + counted(*lost_events, "event"));
  if (cut_short.value_or(false)) found.emplace_back("was cut short");
  if (estimate.value_or(false))
    found.emplace_back("is an estimate from polls, fit only for sizing");
  return found;
}

std::string canonical_text(const Json& value) {
  if (value.is_number_float()) {
    const double number = value;
    const bool is_whole = number == std::floor(number) && std::abs(number) <= kLargestCount;
    if (is_whole) return std::to_string(static_cast<std::int64_t>(number));
  }
  if (!value.is_structured()) return value.dump();
  Words items;
  for (const auto& item : value.items()) {
    items.push_back(Json(item.key()).dump() + ":" + canonical_text(item.value()));
  }
  std::sort(items.begin(), items.end());
  return "{" + join(items) + "}";
}

std::string load_text(const CellSettings& cell) {
  if (!cell.has_load()) return "";
  Words facts{counted(cell.clients.value_or(1), "client")};
  if (cell.latch_requested != "none") facts.push_back("latch " + *cell.latch_requested);
  if (cell.cleaners.value_or(0) != 0) facts.push_back(counted(*cell.cleaners, "cleaner"));
  if (cell.rate) facts.push_back("rate " + number_text(cell.rate->value));
  return join(facts);
}

std::string conditions_key(const CellResult& cell) {
  return canonical_text({cell.warmup, cell.sample_rate(), cell.varies() ? load_text(cell) : ""});
}

std::string count_settings_key(const CellResult& cell) {
  return canonical_text({cell.trace.digest, cell.frames, conditions_key(cell), cell.hints,
                         cell.scan_digest.value_or(""), cell.seed, cell.hint_noise.value});
}

std::string settings_key_for_any_trace(const CellResult& cell) {
  return canonical_text(
      {cell.frames, conditions_key(cell), cell.hints, cell.seed, cell.hint_noise.value});
}

std::string resolved_policy_key(const CellResult& cell) {
  return spec_name(cell.policy) + canonical_text(cell.parameters);
}

std::string timing_setup_of(const CellResult& cell) {
  Words setup{cell.engine};
  if (cell.io) setup.push_back(*cell.io);
  setup.insert(setup.end(), {cell.page_table, "page_size " + std::to_string(cell.page_size)});
  if (cell.memory_backed.value_or(false)) setup.emplace_back("in memory");
  // A curve takes LRU's counts from one pass for all sizes, which is not a replay's time.
  if (cell.from_curve.value_or(false)) setup.emplace_back("curve");
  if (cell.counted_by == "kernel") setup.emplace_back("kernel");
  if (cell.has_load()) setup.push_back(load_text(cell));
  return join(setup);
}

std::string policy_version_key(const CellResult& cell) {
  return resolved_policy_key(cell) + cell.plugin_digest.value_or("");
}

bool repeats(const CellResult& one, const CellResult& other) {
  if (one.varies()) return policy_version_key(one) == policy_version_key(other);
  return std::tuple(one.misses, one.evictions, one.write_backs()) ==
         std::tuple(other.misses, other.evictions, other.write_backs());
}

bool has_perfect_hints(const CellResult& cell) {
  const auto found = Workloads::all().find(spec_name(cell.trace.name));
  return cell.uses_hints && cell.hints == "trace" && cell.trace.format == "workload" &&
         found != Workloads::all().end() && found->second.gives_hints;
}

std::string cell_label(const CellResult& cell) {
  Words facts{cell.policy, counted(cell.frames, "frame")};
  if (cell.warmup != 0) facts.push_back("warm-up " + with_commas(cell.warmup));
  if (cell.hints != "trace") facts.push_back("hints " + cell.hints);
  if (cell.hint_noise.value != 0) facts.push_back("noise " + number_text(cell.hint_noise.value));
  if (cell.seed != kDefaultSeed) facts.push_back("seed " + std::to_string(cell.seed));
  if (cell.sample_rate() != 1) facts.push_back("sample " + number_text(cell.sample_rate()));
  if (cell.has_load()) facts.push_back(load_text(cell));
  return join(facts);
}

std::string fields_text(const Json& object, std::initializer_list<const char*> names) {
  Words values;
  for (const char* name : names) {
    const Json value = object.value(name, Json());
    if (value.is_null()) continue;
    values.push_back(value.is_string() ? value.get<std::string>()
                                       : name + (" " + canonical_text(value)));
  }
  return join(values);
}

std::string machine_text(const Json& machine) {
  return fields_text(machine, {"cpu", "cores", "kernel"});
}

}  // namespace poolbench
