#include <fmt/format.h>

#include "analysis/lru_curve.hpp"
#include "base/file.hpp"
#include "cli/experiment_options.hpp"
#include "output/console.hpp"
#include "output/output_file.hpp"
#include "replay/disk_checks.hpp"
#include "replay/explain.hpp"
#include "replay/interrupt.hpp"
#include "replay/run_cells.hpp"
#include "results/document.hpp"
#include "results/resume.hpp"

namespace poolbench {
namespace {

// Small enough for a slow disk, and each made to show one classic result at 100 frames.
const Words kClassicWorkloads{"flood:hot=80:pages=1000:scan=200:lookups=300:refs=8k",
                              "loop:pages=130:refs=8k", "burst:hot=80:cold=2000:refs=12k",
                              "zipf:pages=1000:writes=0.1:refs=8k"};

void fill_in_defaults(Experiment& experiment) {
  const bool is_classic = experiment.sources.empty();
  for (const std::string& spec : is_classic ? kClassicWorkloads : Words{}) {
    experiment.sources.push_back({TraceSource::Kind::kWorkload, spec});
  }
  if (experiment.policies.empty()) {
    experiment.policies = with_plugin_policies(is_classic ? "lru,lru-k,lru-k:crp=10,love-hate,opt"
                                                          : kDefaultPolicies);
  }
  if (experiment.frames.empty()) {
    experiment.frames = {is_classic ? Amount{100} : Amount{0.1, true, 3}};
  }
}

Shard parse_shard(const std::string& text) {
  const Words halves = split(text, '/');
  if (halves.size() != 2) throw InputError("--shard takes I/N, as in 0/4, not " + in_quotes(text));
  const std::uint64_t count = parse_count("--shard's N", halves[1], 1, 1e6);
  return {parse_count("--shard's I, which counts from 0,", halves[0], 0,
                      static_cast<double>(count - 1)),
          count};
}

// It costs another pass, which only a long trace in `sim` would notice.
void add_lru_equivalents(const std::vector<Cell>& cells, const Settings& settings,
                         std::vector<Json>& runs) {
  constexpr std::uint64_t kLongTrace = 5'000'000;
  std::optional<LruCurve> curve;
  for (std::size_t at = 0; at < cells.size(); ++at) {
    const Trace& trace = *cells[at].trace;
    if (at != 0 && cells[at - 1].trace != &trace) curve.reset();
    if (runs[at].is_null() || runs[at].contains("error") || !LruCurve::is_exact_for(trace) ||
        (settings.engine == Engine::kSim && trace.references > kLongTrace)) {
      continue;
    }
    if (!curve) curve.emplace(trace, cells[at].warmup);
    if (const auto frames = curve->frames_for(runs[at].at("hits"))) {
      runs[at]["lru_frames_to_match"] = *frames;
    }
  }
}

class RunCommand final : public Command {
 public:
  Options options() override {
    return common_.options({
        {"--engine", &engine_, "", "disk does real I/O; sim gives the same counts, far sooner",
         kEngineNames},
        {"--io", &io_, "", "Whether to bypass the kernel's page cache", {"direct", "buffered"}},
        {"--data-dir", &data_directory_, "DIR", "For the data file. Default: $TMPDIR or /var/tmp"},
        {"--page-table", &page_table_, "", "Changes speed, never counts", kPageTableNames},
        {"--interval", &interval_, "N",
         "References in each step of the hit ratio over time. Default: 1%"},
        {"--repeat", &repeats_, "N", "Run every cell N times, interleaved, and keep each time"},
        {"--shard", &shard_, "I/N", "Run only part I of N, from 0; 'merge' joins the parts"},
        {"--resume", &resumes_, "", "Keep the finished cells of the --json file, and run the rest"},
        {"--explain", &explains_, "", "Print each reference: hit or miss, the victim, the pool"},
    });
  }

  int execute(Options& parsed) override {
    const Experiment experiment = settle(parsed);
    Json results = new_results(command_line());
    std::deque<Trace> traces;
    const std::vector<Cell> cells = experiment.load_shard(traces);
    std::vector<Json> runs(cells.size());
    if (resumes_) {
      runs = finished_cells(common_.json_path(), cells, experiment.settings, results["tool"]);
    }
    run_the_rest(cells, experiment.settings, runs);

    results["experiment"] = {{"id", experiment.id()},
                             {"cells", experiment.sources.size() * experiment.cells_per_trace()},
                             {"shard_count", experiment.shard.count},
                             {"shards", {experiment.shard.index}}};
    if (!common_.json_path().empty() && !was_interrupted()) {
      try {
        add_lru_equivalents(cells, experiment.settings, runs);
        for (const Trace& trace : traces) {
          const Json sample = trace_sample_json(trace);
          results["trace_samples"].push_back(sample);
        }
      } catch (const std::bad_alloc&) {
        print_note("out of memory for lru_frames_to_match and trace_samples; the cells are kept");
      }
    }
    if (std::erase(runs, nullptr) != 0) {
      results["complete"] = false;
      print_note(fmt::format("interrupted after {} of {} cells{}", runs.size(), cells.size(),
                             has_result_file() ? "; --resume runs the rest" : ""));
    }
    results["runs"] = std::move(runs);
    return common_.publish(results, render_comparison);
  }

 private:
  [[nodiscard]] bool has_result_file() const {
    return !common_.json_path().empty() && !is_standard_output(common_.json_path());
  }

  Experiment settle(Options& parsed) {
    Experiment experiment = common_.settle(parsed);
    fill_in_defaults(experiment);
    experiment.shard = parse_shard(shard_);
    Settings& settings = experiment.settings;
    settings.engine = enumerator_named<Engine>(kEngineNames, engine_);
    settings.is_direct = io_ == "direct";
    settings.data_directory = data_directory_.empty() ? scratch_directory() : data_directory_;
    settings.page_table = enumerator_named<PageTableKind>(kPageTableNames, page_table_);
    if (!interval_.empty())
      settings.interval = parse_count("--interval", interval_, 1, kLargestCount);
    settings.repeats = parse_count("--repeat", repeats_, 1, 1000);
    if (settings.repeats > 1 && !common_.has_threads()) settings.threads = 1;
    if (resumes_ && !has_result_file()) throw InputError("--resume needs --json FILE");
    return experiment;
  }

  void run_the_rest(const std::vector<Cell>& cells, Settings settings,
                    std::vector<Json>& runs) const {
    std::vector<Cell> rest;
    for (std::size_t at = 0; at < cells.size(); ++at) {
      if (runs[at].is_null()) rest.push_back(cells[at]);
    }
    if (resumes_) {
      print_note(fmt::format("resuming: {} of {} cells are done", cells.size() - rest.size(),
                             cells.size()));
    }
    if (settings.engine == Engine::kDisk) settings = checked_for_disk(rest, settings);
    if (explains_) {
      const OutputFile story(common_.takes_standard_output() ? "/dev/stderr" : "-");
      for (const Cell& cell : cells) {
        explain(cell, settings, [&](std::string_view text) { story.write(text); });
      }
    }

    defer_interrupts();
    const std::vector<Outcome> outcomes = run_cells(rest, settings);
    auto outcome = outcomes.begin();
    for (std::size_t at = 0; at < cells.size(); ++at) {
      if (!runs[at].is_null()) continue;
      if (outcome->has_ended()) runs[at] = cell_json(cells[at], settings, *outcome);
      ++outcome;
    }
  }

  ExperimentOptions common_{"Default: 10%, and at least 3"};
  std::string engine_ = "disk";
  std::string io_ = "direct";
  std::string data_directory_;
  std::string page_table_ = "flat";
  std::string interval_;
  std::string repeats_ = "1";
  std::string shard_ = "0/1";
  bool resumes_ = false;
  bool explains_ = false;
};

[[maybe_unused]] const bool kRunAdded = add_command<RunCommand>(
    "run", "Compare policies on traces; with no input, on four classic workloads",
    {"run", "run app.trace --policy all --frames 1%,10% --engine sim --json results.json",
     "run --refs \"1 2 3 1 4 2\" --frames 3 --policy lru --explain"});

}  // namespace
}  // namespace poolbench
