#include "cli/experiment_options.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <functional>
#include <map>
#include <set>

#include "base/sorting.hpp"
#include "base/spec.hpp"
#include "experiment/journal.hpp"
#include "experiment/policies.hpp"
#include "os/console.hpp"
#include "os/interrupt.hpp"
#include "os/output_file.hpp"
#include "os/threads.hpp"
#include "poolbench/buffer_pool.hpp"
#include "results/cell_json.hpp"
#include "results/cell_result.hpp"
#include "results/commands.hpp"
#include "sources/loading/read_trace.hpp"
#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

constexpr double kMostThreads = 1024;

// `run --csv app.csv` is an easy slip, and would replace the trace with the built-in comparison.
bool holds_trace(const std::string& path) try {
  if (is_standard_output(path) || !std::filesystem::is_regular_file(path)) return false;
  Input input = Input::open(path);
  return read_trace(input, {.selection = {.limit = 100}}).references > 1;
} catch (const InputError&) {
  return false;
}

// Split by commas, or by slashes as in a spec's sweep.
Words sweep_items(const Words& lists, const std::string& usual) {
  std::string text = lists.empty() ? usual : join(lists, ",");
  std::replace(text.begin(), text.end(), '/', ',');
  return split(text, ',');
}

std::vector<std::uint64_t> parse_seeds(const Words& items) {
  std::vector<std::uint64_t> seeds;
  std::set<std::uint64_t> seen;
  for (const std::string& item : items) {
    seeds.push_back(parse_count("--seed", item, 0, kLargestCount));
    if (seen.insert(seeds.back()).second) continue;
    throw InputError("--seed has " + in_quotes(item) + " twice; commas separate seeds");
  }
  return seeds;
}

}  // namespace

Options ExperimentOptions::options(const Options& own) {
  Options all{
      {"TRACE", &files_, "FILE", "Trace files, or - for standard input"},
      {"--workload", &workloads_, "SPEC", "A generated trace, as in zipf:theta=0.9; may repeat"},
      {"--refs", &reference_strings_, "PAGES",
       "A reference string, as in \"1 2 3 1\" or \"1 pin 2 w 3 hate 1 unpin\""},
      {"--ref-words", &has_ref_words_, "", kRefWordsHelp},
      {"--policy", &policies_, "LIST",
       fmt::format("Specs, or all; all,-mru leaves one out; lru-k:crp=0/50 is a sweep. Default: "
                   "{}, and those of plugins",
                   kDefaultPolicies)},
      {"--frames", &frames_, "LIST",
       fmt::format("Counts (64k), ranges (3-5), bytes (128MiB) or shares of the pages (10%). {}",
                   frames_help_)},
      {"--warmup", &warmup_, "N", "References, or a share (10%), replayed but not counted"},
      {"--hints", &hints_, "", "Where hints come from; oracle reads the future", kHintSourceNames},
      {"--hint-noise", &hint_noises_, "LIST", "The chance that a hint is flipped; a cell for each"},
      {"--write-cost", &write_cost_, "X", "A write's share in the I/O cost, where a read is 1"},
      {"--plugin", &plugins_, "FILE",
       "Load policies from a shared library or a .py file; may repeat"},
      {"--config", &config_, "FILE", "An experiment file; the command line overrides it"},
      {"--threads", &threads_, "N", "For sim cells. Default: every core, or 1 with --repeat"},
      {"--force-pool", &forces_pool_, "",
       "Count in a pool, even where a quicker way gives the same"},
      {"--seed", &seeds_, "LIST",
       "For workloads, policies and hint noise; a cell for each. Default: 1"}};
  all.insert(all.end(), own.begin(), own.end());
  reading_.add_to(all);
  all.insert(all.end(), {{"--json", &json_, "FILE", "Write the results; - is standard output"},
                         {"--csv", &csv_, "FILE", "Write a row for each cell"},
                         {"--markdown", &markdown_, "FILE", "Write the table as Markdown"}});
  return all;
}

std::vector<TraceSource> ExperimentOptions::sources(const Options& parsed,
                                                    const std::string& folder) const {
  using enum TraceSource::Kind;
  std::multimap<std::size_t, TraceSource> by_place;
  for (const auto kind : {kFile, kWorkload, kReferenceString}) {
    const Option& option = *find_option(parsed, kInputKeys[static_cast<std::size_t>(kind)]);
    const Words& values = *std::get<Words*>(option.target);
    for (std::size_t at = 0; at < values.size(); ++at) {
      for (const std::string& name :
           kind == kWorkload ? expand_sweep(values[at]) : Words{values[at]}) {
        if (kind == kWorkload) spec_arguments(name, Workloads::find(spec_name(name)).description);
        by_place.emplace(option.places.at(at), TraceSource{kind, name, folder, has_ref_words_});
      }
    }
  }
  if (std::count(files_.begin(), files_.end(), "-") > 1) {
    throw InputError("standard input can be read only once");
  }
  std::vector<TraceSource> ordered;
  for (const auto& [place, source] : by_place) ordered.push_back(source);
  return ordered;
}

Experiment ExperimentOptions::settle(Options& parsed, const std::string* other_output) {
  const bool are_files_in_config = files_.empty();
  if (!config_.empty()) apply_experiment_file(config_, parsed);
  for (const std::string& plugin : plugins_) load_plugin(plugin);

  Experiment experiment;
  experiment.sources = sources(
      parsed, are_files_in_config ? std::filesystem::path(config_).parent_path().string() : "");
  if (!config_.empty() && experiment.sources.empty()) {
    throw InputError(config_ + " names no trace, workload or refs");
  }
  if (!config_.empty()) standalone_ = standalone(spelled_out(parsed, experiment.sources));
  experiment.policies = choose_policies(policies_);
  if (!experiment.policies.empty()) note_unused_plugins(experiment.policies);
  experiment.reading = reading_.read_options();
  for (const std::string& size : size_items(frames_)) {
    experiment.frames.push_back(parse_frames(size));
  }
  for (const std::string& noise : sweep_items(hint_noises_, "0")) {
    experiment.hint_noises.push_back(parse_share("--hint-noise", noise));
  }
  experiment.seeds = parse_seeds(sweep_items(seeds_, std::to_string(kDefaultSeed)));
  experiment.check_size();
  experiment.warmup = parse_count_or_share("--warmup", warmup_);

  Settings& settings = experiment.settings;
  settings.hints = enumerator_named<HintSource>(kHintSourceNames, hints_);
  settings.write_cost = parse_value(write_cost_, real("--write-cost", 1, 0, 1e6, ""));
  settings.forces_pool = forces_pool_;
  settings.threads =
      has_threads() ? parse_count("--threads", threads_, 1, kMostThreads) : usable_cores();

  Words inputs = plugins_;
  inputs.push_back(config_);
  for (const TraceSource& source : experiment.sources) {
    if (source.kind == TraceSource::Kind::kFile) inputs.push_back(source.path());
  }
  outputs_ = {json_, csv_, markdown_, other_output != nullptr ? *other_output : ""};
  check_outputs(outputs_, inputs);
  for (const std::string& output : outputs_) {
    if (experiment.sources.empty() && holds_trace(output)) {
      throw InputError(in_quotes(output) +
                       " holds a trace, and --json, --csv and --markdown name outputs; give a "
                       "trace without an option");
    }
  }
  return experiment;
}

bool ExperimentOptions::takes_standard_output() const {
  return std::ranges::any_of(outputs_, is_standard_output);
}

int ExperimentOptions::publish(Results results,
                               std::string (*render)(const Results&, Markup)) const {
  if (!standalone_.empty())
    results.header["standalone_commands"] = Json::array({words_json(standalone_)});
  if (results.cells.empty()) end_if_interrupted();  // earlier files are worth more than none
  int status = kExitSuccess;
  const auto as_text = [&](Markup markup) {
    return [&, markup](const std::string& path) { write_file(path, render(results, markup)); };
  };
  std::vector<std::pair<std::string, FileWriter>> outputs{
      {json_,
       [&](const std::string& path) {
         write_result_file(path, results);
         CellJournal::remove_beside(json_);
       }},
      {csv_, [&](const std::string& path) { write_file(path, render_csv(results)); }},
      {markdown_, as_text(Markup::kMarkdown)},
      {takes_standard_output() ? "" : "-", as_text(Markup::kPlain)}};
  // Files first, since a closed pipe ends the program; and one failure does not lose the rest.
  sort_by(outputs, [](const auto& output) { return is_standard_output(output.first); });
  for (const auto& [path, write] : outputs) {
    const std::string ending = std::filesystem::path(path).extension().string().substr(0, 16);
    if (!path.empty() && !write_or_rescue(path, ending, write)) status = kExitRunFailed;
  }
  for (const std::string& failure : failure_messages(results)) {
    print_error(failure);
    status = kExitRunFailed;
  }
  end_if_interrupted();
  return status;
}

}  // namespace poolbench
