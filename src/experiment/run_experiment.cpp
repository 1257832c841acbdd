#include "experiment/run_experiment.hpp"

#include <fmt/format.h>

#include "experiment/document.hpp"
#include "experiment/journal.hpp"
#include "os/console.hpp"
#include "os/interrupt.hpp"
#include "os/output_file.hpp"
#include "replay/analysis/lru_curve.hpp"
#include "replay/disk/data_file.hpp"
#include "replay/run/run_cells.hpp"

namespace poolbench {
namespace {

void fill_in_defaults(Experiment& experiment) {
  const bool is_classic = experiment.sources.empty();
  experiment.fill_in_inputs();
  if (experiment.frames.empty()) {
    experiment.frames = {
        is_classic ? Amount{.value = 100, .text = "100"}
                   : Amount{.value = 0.1, .is_share = true, .at_least = 3, .text = "10%"}};
  }
}

void run_the_rest(const std::vector<Cell>& cells, Settings settings, const RunOptions& options,
                  const Json& tool, CellSlots& slots) {
  std::vector<Cell> rest;
  std::vector<std::size_t> places;
  for (std::size_t at = 0; at < cells.size(); ++at) {
    if (slots[at].index) continue;
    rest.push_back(cells[at]);
    places.push_back(at);
  }
  if (options.resumes) {
    print_note(
        fmt::format("resuming: {} of {} cells are done", cells.size() - rest.size(), cells.size()));
  }
  if (settings.engine == Engine::kDisk) settings = checked_for_disk(rest, settings);
  if (!options.story_file.empty()) {
    OutputFile story(options.story_file);
    explain(cells, settings, options.story, [&](std::string_view text) { story.write(text); });
    story.commit();
  }

  defer_interrupts();
  CellJournal journal(options.result_file, tool, options.resumes);
  run_cells(rest, settings, [&](std::size_t at, const Outcome& outcome) {
    const CellResult& cell = slots[places[at]] = cell_result(rest[at], settings, outcome);
    if (!cell.error) journal.add(cell);
  });
}

// This takes another pass over the trace, so a long trace in `sim` goes without.
bool has_lru_equivalents(const Trace& trace, const Settings& settings) {
  constexpr std::uint64_t kLongTrace = 5'000'000;
  return LruCurve::is_exact_for(trace) &&
         (settings.engine != Engine::kSim || trace.references <= kLongTrace);
}

// A lone cell leaves a core idle, unless its time matters or it needs a process with one thread.
bool leaves_a_core(const std::vector<Cell>& cells, const Settings& settings) {
  return cells.size() == 1 && settings.threads > 1 && settings.engine == Engine::kSim &&
         settings.repeats == 1 && cells[0].policy->entry->is_builtin();
}

// `curve` is the first trace's, if that has been worked out already.
void add_lru_equivalents(const std::vector<Cell>& cells, const Settings& settings,
                         std::optional<LruCurve> curve, CellSlots& slots) {
  for (std::size_t at = 0; at < cells.size(); ++at) {
    const Trace& trace = *cells[at].trace;
    if (at != 0 && cells[at - 1].trace != &trace) curve.reset();
    if (!slots[at].index || slots[at].error || !has_lru_equivalents(trace, settings)) continue;
    if (!curve) curve.emplace(trace, cells[at].warmup);
    add_lru_equivalent(slots[at], *curve);
  }
}

}  // namespace

Results run_experiment(Experiment experiment, const RunOptions& options) {
  fill_in_defaults(experiment);
  Results results = new_results(options.command);
  std::deque<Trace> traces;
  const std::vector<Cell> cells = experiment.load_shard(traces);
  CellSlots& slots = results.cells = CellSlots(cells.size());
  const Json tool = results.header.at("tool");
  if (options.resumes) {
    keep_finished_cells(options.result_file, cells, experiment.settings, tool, slots);
  }
  const bool has_extras = options.is_for_json || options.is_for_csv;
  std::optional<LruCurve> first_curve;
  const bool is_early = has_extras && leaves_a_core(cells, experiment.settings) &&
                        has_lru_equivalents(*cells[0].trace, experiment.settings);
  SideTask early(
      [&] {
        if (is_early) first_curve.emplace(*cells[0].trace, cells[0].warmup);
      },
      is_early);
  run_the_rest(cells, experiment.settings, options, tool, slots);

  if (options.asks_why && !was_interrupted()) add_why(cells, experiment.settings, slots);

  results.header["experiment"] = {
      {"id", experiment.id()},
      {"cells", experiment.sources.size() * experiment.cells_per_trace()},
      {"shard_count", experiment.shard.count},
      {"shards", {experiment.shard.index}}};
  if (has_extras && !was_interrupted()) {
    try {
      for (const Trace& trace : traces) {
        if (options.is_for_json) add_trace_sample(results, trace);
      }
      early.finish();
      add_lru_equivalents(cells, experiment.settings, std::move(first_curve), slots);
    } catch (const std::bad_alloc&) {
      print_note("out of memory for lru_frames_to_match and trace_samples; the cells are kept");
    }
  }
  std::erase_if(slots, [](const CellResult& slot) { return !slot.index; });
  if (results.cells.size() != cells.size()) {
    results.header["complete"] = false;
    print_note(fmt::format("interrupted after {} of {} cells{}", results.cells.size(), cells.size(),
                           options.result_file.empty() ? "" : "; --resume runs the rest"));
  }
  return results;
}

}  // namespace poolbench
