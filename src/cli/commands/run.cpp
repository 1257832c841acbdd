#include "answers/summary/render.hpp"
#include "answers/why/reason.hpp"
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
         "Split the counts by table, reuse (distance), time or range (of pages); page: the pages "
         "that miss most"},
        {"--why", &asks_why_, "",
         "Say why one policy beat another: the two that are run, or else the best and lru"},
        {"--repeat", &repeats_, "N", "Run every cell N times, interleaved, and keep each time"},
        {"--shard", &shard_, "I/N", "Run only part I of N, from 0; 'merge' joins the parts"},
        {"--resume", &resumes_, "", "Keep the finished cells of the --json file, and run the rest"},
        {"--explain", &explains_, "", "Print each reference: hit or miss, the victim, the pool"},
        {"--explain-csv", &story_csv_, "FILE",
         "Write that as CSV instead, with a row for each reference"},
        {"--explain-window", &story_window_, "FIRST-LAST",
         "Explain only those references, counted from 1"},
        {"--explain-state", &explains_state_, "",
         "Explain the policy's own state too, where it offers that"},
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
                      .resumes = resumes_,
                      .asks_why = asks_why_};
    if (explains_) add_story(wishes);
    Results all = run_experiment(experiment, wishes);
    for (CellResult& cell : all.cells) {
      if (cell.why) give_reason(*cell.why, cell);
    }
    return common_.publish(std::move(all), [](const Results& results, Markup markup) {
      return render_comparison(results, markup) + render_ending(results, markup) +
             render_why(results, markup);
    });
  }

 private:
  [[nodiscard]] bool has_result_file() const {
    return !common_.json_path().empty() && !is_standard_output(common_.json_path());
  }

  void add_story(RunOptions& wishes) const {
    const char* usual = common_.takes_standard_output() ? "/dev/stderr" : "-";
    wishes.story_file = story_csv_.empty() ? usual : story_csv_;
    wishes.story = {.is_csv = !story_csv_.empty(), .shows_state = explains_state_};
    if (story_window_.empty()) return;
    const Words ends = split(story_window_, '-');
    if (ends.size() != 2) {
      throw InputError("--explain-window takes FIRST-LAST, as in 5000-5100, not " +
                       in_quotes(story_window_));
    }
    wishes.story.first = parse_count("--explain-window's FIRST", ends[0], 1, kLargestCount);
    wishes.story.last = parse_count("--explain-window's LAST", ends[1],
                                    static_cast<double>(wishes.story.first), kLargestCount);
  }

  Experiment settle(Options& parsed) {
    Experiment experiment = common_.settle(parsed, &story_csv_);
    explains_ = explains_ || explains_state_ || !story_csv_.empty() || !story_window_.empty();
    experiment.shard = parse_shard(shard_);
    Settings& settings = experiment.settings;
    settings.engine = enumerator_named<Engine>(kEngineNames, engine_);
    settings.is_direct = io_ == "direct";
    settings.data_directory = data_directory_.empty() ? scratch_directory() : data_directory_;
    settings.page_table = enumerator_named<PageTableKind>(kPageTableNames, page_table_);
    if (!interval_.empty())
      settings.interval = parse_count("--interval", interval_, 1, kLargestCount);
    for (const std::string& item : list_items(breakdowns_)) {
      if (std::ranges::count(kBreakdownNames, lower(item)) == 0) {
        throw InputError(unknown_name("value of --by", item, kBreakdownNames));
      }
      settings.by[enumerator_named<Breakdown>(kBreakdownNames, lower(item))] = true;
    }
    settings.repeats = parse_count("--repeat", repeats_, 1, 1000);
    if (settings.repeats > 1 && !common_.has_threads()) settings.threads = 1;
    settings.forces_pool |= explains_;
    if (resumes_ && !has_result_file()) throw InputError("--resume needs --json FILE");
    if (asks_why_ && experiment.policies.size() == 1) {
      throw InputError("--why needs two policies, as in --policy lru,arc");
    }
    if (asks_why_ && experiment.shard.count != 1) {
      throw InputError("--why needs both policies in one run, so it cannot go with --shard");
    }
    add_loads(experiment);
    return experiment;
  }

  void add_loads(Experiment& experiment) const {
    const std::vector<Load> loads = load_.loads();
    if (loads.empty()) return;
    if (experiment.settings.engine != Engine::kDisk) {
      throw InputError("--clients, --latch, --cleaners and --rate need --engine disk");
    }
    if ((explains_ || asks_why_ || !breakdowns_.empty()) &&
        std::ranges::any_of(loads, &Load::varies)) {
      throw InputError(
          "--by, --why and --explain need exact counts, and so one client and no cleaner");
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
  bool asks_why_ = false;
  bool explains_ = false;
  bool explains_state_ = false;
  std::string story_csv_;
  std::string story_window_;
};

[[maybe_unused]] const bool kRunAdded = add_command<RunCommand>(
    "run", "Compare policies on traces; with no input, on four classic workloads",
    {"run", "run app.trace --policy all --frames 1%,10% --engine sim --json results.json",
     "run app.trace --policy lru,arc --engine sim --why",
     "run app.trace --policy lru,clock --clients 1,4,16,64",
     "run --refs \"1 2 3 1 4 2\" --frames 3 --policy lru --explain"});

}  // namespace
}  // namespace poolbench
