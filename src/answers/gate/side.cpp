#include "answers/gate/side.hpp"

#include <fmt/format.h>

#include "answers/gate/baseline.hpp"
#include "base/wording.hpp"
#include "poolbench/error.hpp"
#include "results/cell_json.hpp"
#include "results/identity.hpp"
#include "sources/bytes/input.hpp"

namespace poolbench {
namespace {

std::string timing_setup_of(const CellResult& cell) {
  Words setup{cell.engine};
  if (cell.io) setup.push_back(*cell.io);
  setup.insert(setup.end(), {cell.page_table, fmt::format("page_size {}", cell.page_size)});
  if (cell.memory_backed.value_or(false)) setup.emplace_back("in memory");
  // A curve takes LRU's counts from one pass for all sizes, which is not a replay's time.
  if (cell.from_curve.value_or(false)) setup.emplace_back("curve");
  if (cell.has_load()) setup.push_back(load_text(cell));
  return join(setup);
}

GateEntry entry_of_cell(const CellResult& cell) {
  GateEntry entry{.label = cell_label(cell),
                  .trace = cell.trace.name,
                  .digest = cell.trace.digest + cell.scan_digest.value_or(""),
                  .settings = count_settings_key(cell),
                  .spec = cell.policy,
                  .resolved_policy = resolved_policy_key(cell),
                  .parameters = cell.parameters,
                  .error = cell.error,
                  .counts_vary = cell.varies()};
  if (!cell.error)
    entry.counts = {cell.misses, cell.dirty_evictions, cell.final_flushes,
                    cell.cleaner_writes.value_or(0)};
  return entry;
}

GateEntry timed_entry_of_cell(const CellResult& cell, const Json& machine) {
  GateEntry entry = entry_of_cell(cell);
  entry.timing_setup = timing_setup_of(cell);
  entry.machine = machine_text(cell.machine.value_or(machine));
  if (cell.error) return entry;
  if (cell.samples) entry.seconds = cell.samples->seconds;
  if (entry.seconds.empty()) entry.seconds.push_back(cell.seconds);
  return entry;
}

std::string gap_of(const Results& results) {
  if (!results.is_complete()) return "is incomplete";
  const Json experiment = results.header.value("experiment", Json());
  if (experiment.is_null()) return "";
  if (experiment.at("shard_count") > experiment.at("shards").size()) {
    return fmt::format("is incomplete, with {} of {} shards", experiment.at("shards").size(),
                       experiment.at("shard_count").dump());
  }
  if (experiment.at("cells") <= results.cells.size()) return "";
  return fmt::format("is incomplete, with {} of {} cells", results.cells.size(),
                     experiment.at("cells").dump());
}

GateSide side_of_results(Results results, const std::string& path) {
  GateSide side{.path = path,
                .build = fields_text(results.header.at("tool"), {"build_type", "compiler"}),
                .gap = gap_of(results),
                .cells = std::move(results.cells)};
  for (const CellResult& cell : side.cells) {
    side.entries.push_back(timed_entry_of_cell(cell, results.header.at("machine")));
  }
  return side;
}

void use_short_trace_names(GateSide& side) {
  shorten_trace_names(side.cells);
  for (std::size_t at = 0; at < side.cells.size(); ++at) {
    side.entries[at].trace = side.cells[at].trace.name;
  }
}

void keep_exact_cells(GateSide& side) {
  const std::size_t dropped = std::erase_if(
      side.cells, [](const CellResult& cell) { return cell.varies() && !cell.error; });
  if (dropped == 0) return;
  std::erase_if(side.entries,
                [](const GateEntry& entry) { return entry.counts_vary && !entry.error; });
  if (side.entries.empty()) {
    throw InputError(side.path +
                     " has only cells whose counts vary, and a small baseline keeps exact ones; "
                     "add 1 to --clients, or compare two whole results");
  }
  side.warnings.push_back(
      fmt::format("a small baseline keeps exact counts, so {} under load in {} went unchecked",
                  counted(dropped, "cell"), side.path));
}

}  // namespace

GateSides::GateSides(GateSide accepted, GateSide latest)
    : baseline(std::move(accepted)), current(std::move(latest)) {
  if (!baseline.has_times()) keep_exact_cells(current);
  if (!current.has_times()) keep_exact_cells(baseline);
  if (baseline.form == GateForm::kSmall) use_short_trace_names(current);
  if (current.form == GateForm::kSmall) use_short_trace_names(baseline);
}

GateSide read_gate_side(const std::string& path) {
  Json document = parse_json(mended_benchmark_json(read_text_file(path)), path);
  if (!document.contains("schema") && document.contains("benchmarks")) {
    return read_google_benchmark(document, path);
  }
  if (!document.contains(kSmallBaselineKey)) {
    return side_of_results(results_from_json(std::move(document), path), path);
  }
  GateSide side{
      .path = path, .form = GateForm::kSmall, .cells = small_baseline_cells(document, path)};
  for (const CellResult& cell : side.cells) side.entries.push_back(entry_of_cell(cell));
  return side;
}

}  // namespace poolbench
