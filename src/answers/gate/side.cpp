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

GateEntry entry_of_cell(const CellResult& cell) {
  GateEntry entry{.label = cell_label(cell),
                  .trace = cell.trace.name,
                  .digest = cell.trace.digest + cell.scan_digest.value_or(""),
                  .settings = count_settings_key(cell),
                  .settings_for_any_trace = settings_key_for_any_trace(cell),
                  .flaws = cell.trace.flaws(),
                  .references = cell.references,
                  .page_size = cell.page_size,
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

// A load mostly moves counts by a little, and at worst by the share of the pool that the clients
// pin. Repeats show which. Cleaners race the clients, so only repeats tell how their writes vary.
Noise noise_of(const CellResult& cell) {
  constexpr std::size_t kFewestRepeats = 3;
  const double crowding = static_cast<double>(cell.clients.value_or(1)) /
                          static_cast<double>(std::max<std::uint64_t>(cell.frames, 1));
  const auto noise = [&](const std::vector<std::uint64_t>& counts) {
    if (counts.empty()) return kNoiseUnderLoad;
    const auto [least, most] = std::ranges::minmax(counts);
    return kNoiseUnderLoad +
           2 * static_cast<double>(most - least) / std::max(static_cast<double>(most), 1.0);
  };
  const RepeatSamples samples = cell.samples.value_or(RepeatSamples{});
  const auto write_backs = samples.write_backs.value_or(std::vector<std::uint64_t>{});
  const bool is_unknown = cell.cleaners.value_or(0) != 0 && write_backs.size() < kFewestRepeats;
  return {noise(samples.misses.value_or(std::vector<std::uint64_t>{})),
          is_unknown ? std::nullopt : std::optional(noise(write_backs)),
          write_backs.size() < kFewestRepeats ? crowding : 0};
}

GateEntry timed_entry_of_cell(const CellResult& cell, const Json& machine) {
  GateEntry entry = entry_of_cell(cell);
  entry.timing_setup = timing_setup_of(cell);
  entry.machine = machine_text(cell.machine.value_or(machine));
  if (cell.error) return entry;
  if (cell.samples) entry.seconds = cell.samples->seconds;
  if (entry.seconds.empty()) entry.seconds.push_back(cell.seconds);
  entry.noise = noise_of(cell);
  entry.has_load = cell.has_load();
  entry.is_paced = cell.rate.has_value();
  if (cell.samples && cell.samples->p99_ns) {
    for (const std::uint64_t nanoseconds : *cell.samples->p99_ns) {
      entry.tail_seconds.push_back(static_cast<double>(nanoseconds) / 1e9);
    }
  }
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

GateSides::GateSides(GateSide accepted, GateSide latest, bool pairs_by_name)
    : baseline(std::move(accepted)), current(std::move(latest)) {
  if (!baseline.has_times()) keep_exact_cells(current);
  if (!current.has_times()) keep_exact_cells(baseline);
  if (pairs_by_name || baseline.form == GateForm::kSmall) use_short_trace_names(current);
  if (pairs_by_name || current.form == GateForm::kSmall) use_short_trace_names(baseline);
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
