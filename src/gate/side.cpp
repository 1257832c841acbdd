#include "gate/side.hpp"

#include <fmt/format.h>

#include "gate/benchmark_json.hpp"
#include "input/input.hpp"
#include "poolbench/error.hpp"
#include "results/identity.hpp"
#include "results/result_file.hpp"

namespace poolbench {
namespace {

std::string timing_setup_of(const CellResult& cell) {
  Words setup{cell.engine};
  if (cell.io) setup.push_back(*cell.io);
  setup.insert(setup.end(), {cell.page_table, fmt::format("page_size {}", cell.page_size)});
  if (cell.memory_backed.value_or(false)) setup.emplace_back("in memory");
  // A curve takes LRU's counts from one pass for all sizes, which is not a replay's time.
  if (cell.from_curve.value_or(false)) setup.emplace_back("curve");
  return join(setup);
}

GateEntry entry_of_cell(const CellResult& cell, const Json& machine) {
  GateEntry entry{.label = cell_label(cell),
                  .trace = cell.trace.name,
                  .digest = cell.trace.digest + cell.scan_digest.value_or(""),
                  .settings = count_settings_key(cell),
                  .spec = cell.policy,
                  .resolved_policy = resolved_policy_key(cell),
                  .timing_setup = timing_setup_of(cell),
                  .machine = machine_text(cell.machine.value_or(machine)),
                  .error = cell.error};
  if (cell.error) return entry;
  entry.counts = {cell.misses, cell.dirty_evictions, cell.final_flushes};
  if (cell.samples) entry.seconds = cell.samples->seconds;
  if (entry.seconds.empty()) entry.seconds.push_back(cell.seconds);
  return entry;
}

std::string gap_of(const Results& results) {
  if (!results.is_complete()) return "is incomplete";
  const Json experiment = results.header.value("experiment", Json());
  if (experiment.is_null() || experiment.at("shard_count") <= experiment.at("shards").size()) {
    return "";
  }
  return fmt::format("is incomplete, with {} of {} shards", experiment.at("shards").size(),
                     experiment.at("shard_count").dump());
}

}  // namespace

GateSide read_gate_side(const std::string& path) {
  Json document = parse_json(mended_benchmark_json(read_text_file(path)), path);
  if (!document.contains("schema") && document.contains("benchmarks")) {
    return read_google_benchmark(document, path);
  }
  const Results results = results_from_json(std::move(document), path);
  GateSide side{.path = path,
                .build = fields_text(results.header.at("tool"), {"build_type", "compiler"}),
                .gap = gap_of(results)};
  for (const CellResult& cell : results.cells) {
    side.entries.push_back(entry_of_cell(cell, results.header.at("machine")));
  }
  return side;
}

}  // namespace poolbench
