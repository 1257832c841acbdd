#include "answers/summary/render.hpp"
#include "base/file.hpp"
#include "cli/experiment_options.hpp"
#include "cli/load_options.hpp"
#include "experiment/run_experiment.hpp"
#include "os/output_file.hpp"

namespace poolbench {
namespace {

Shard parse_shard(const std::string& text) {
  const Words halves = split(text, '/');
  if (halves.size() != 2) throw InputError("--shard takes I/N, as in 0/4, not " + in_quotes(text));
  const std::uint64_t count = parse_count("--shard's N", halves[1], 1, 1e6);
  return {parse_count("--shard's I, which counts from 0,", halves[0], 0,
                      static_cast<double>(count - 1)),
          count};
}

class RunCommand final : public Command {
 public:
  Options options() override {
    Options own{
        {"--engine", &engine_, "", "disk does real I/O; sim gives the same counts, far sooner",
         kEngineNames},
        {"--io", &io_, "", "Whether to bypass the kernel's page cache", {"direct", "buffered"}},
        {"--data-dir", &data_directory_, "DIR", "For the data file. Default: $TMPDIR or /var/tmp"},
        {"--page-table", &page_table_, "", "Changes speed, never counts", kPageTableNames},
        {"--interval", &interval_, "N",
         "References in each step of the hit ratio over time. Default: 1%"},
        {"--by", &breakdowns_, "LIST",
         "table: each table's part of the counts; page: the pages that miss most"},
        {"--repeat", &repeats_, "N", "Run every cell N times, interleaved, and keep each time"},
        {"--shard", &shard_, "I/N", "Run only part I of N, from 0; 'merge' joins the parts"},
        {"--resume", &resumes_, "", "Keep the finished cells of the --json file, and run the rest"},
        {"--explain", &explains_, "", "Print each reference: hit or miss, the victim, the pool"},
    };
    std::ranges::copy(load_.options(), std::back_inserter(own));
    return common_.options(own);
  }

  int execute(Options& parsed) override {
    const Experiment experiment = settle(parsed);
    RunOptions wishes{.command = command_line(),
                      .is_for_json = !common_.json_path().empty(),
                      .is_for_csv = common_.has_csv(),
                      .result_file = has_result_file() ? common_.json_path() : "",
                      .resumes = resumes_};
    if (explains_) wishes.explanation = common_.takes_standard_output() ? "/dev/stderr" : "-";
    return common_.publish(
        run_experiment(experiment, wishes), [](const Results& results, Markup markup) {
          return render_comparison(results, markup) + render_ending(results, markup);
        });
  }

 private:
  [[nodiscard]] bool has_result_file() const {
    return !common_.json_path().empty() && !is_standard_output(common_.json_path());
  }

  Experiment settle(Options& parsed) {
    Experiment experiment = common_.settle(parsed);
    experiment.shard = parse_shard(shard_);
    Settings& settings = experiment.settings;
    settings.engine = enumerator_named<Engine>(kEngineNames, engine_);
    settings.is_direct = io_ == "direct";
    settings.data_directory = data_directory_.empty() ? scratch_directory() : data_directory_;
    settings.page_table = enumerator_named<PageTableKind>(kPageTableNames, page_table_);
    if (!interval_.empty())
      settings.interval = parse_count("--interval", interval_, 1, kLargestCount);
    for (const std::string& item : list_items(breakdowns_)) {
      const std::string kind = lower(item);
      if (kind != "table" && kind != "page")
        throw InputError(unknown_name("value of --by", item, {"table", "page"}));
      (kind == "table" ? settings.by_table : settings.by_page) = true;
    }
    settings.repeats = parse_count("--repeat", repeats_, 1, 1000);
    if (settings.repeats > 1 && !common_.has_threads()) settings.threads = 1;
    settings.forces_pool |= explains_;
    if (resumes_ && !has_result_file()) throw InputError("--resume needs --json FILE");
    add_loads(experiment);
    return experiment;
  }

  void add_loads(Experiment& experiment) const {
    const std::vector<Load> loads = load_.loads();
    if (loads.empty()) return;
    if (experiment.settings.engine != Engine::kDisk) {
      throw InputError("--clients, --latch, --cleaners and --rate need --engine disk");
    }
    if ((explains_ || !breakdowns_.empty()) && std::ranges::any_of(loads, &Load::varies)) {
      throw InputError("--by and --explain need exact counts, and so one client and no cleaner");
    }
    experiment.loads.assign(loads.begin(), loads.end());
    experiment.check_size();
  }

  ExperimentOptions common_{"Default: 10%, and at least 3"};
  LoadOptions load_;
  std::string engine_ = "disk";
  std::string io_ = "direct";
  std::string data_directory_;
  std::string page_table_ = "flat";
  std::string interval_;
  Words breakdowns_;
  std::string repeats_ = "1";
  std::string shard_ = "0/1";
  bool resumes_ = false;
  bool explains_ = false;
};

[[maybe_unused]] const bool kRunAdded = add_command<RunCommand>(
    "run", "Compare policies on traces; with no input, on four classic workloads",
    {"run", "run app.trace --policy all --frames 1%,10% --engine sim --json results.json",
     "run app.trace --policy lru,clock --clients 1,4,16,64",
     "run --refs \"1 2 3 1 4 2\" --frames 3 --policy lru --explain"});

}  // namespace
}  // namespace poolbench
