#include <cmath>
#include <set>

#include "analysis/curve_runner.hpp"
#include "analysis/profile.hpp"
#include "cli/experiment_options.hpp"
#include "output/console.hpp"
#include "poolbench/toolkit/portable_math.hpp"
#include "replay/interrupt.hpp"
#include "results/document.hpp"

namespace poolbench {
namespace {

// Evenly spaced on a log axis from a thousandth of the pages to all of them, and rounded to two
// digits where that keeps them apart. A small trace gets every size.
std::vector<Amount> curve_sizes(const Trace& trace, std::uint32_t points, double sample_rate) {
  const std::uint32_t pages = trace.distinct_pages();
  const double fewest = fewest_frames(trace);
  constexpr double kLeastSampledFrames = 10;
  const double least =
      std::max(pages / 1000.0, sample_rate < 1 ? kLeastSampledFrames / sample_rate : 1);
  const double first = std::min<double>(least, pages);
  const bool is_rounded = points <= 50;
  std::set<double> sizes{static_cast<double>(pages)};
  for (std::uint32_t point = 0; point + 1 < std::min(points, pages); ++point) {
    const double size =
        pages <= points ? point + 1 : first * portable::pow(pages / first, point / (points - 1.0));
    double unit = 1;
    while (is_rounded && size / unit >= 100) unit *= 10;
    sizes.insert(std::clamp<double>(std::round(size / unit) * unit, fewest, pages));
  }
  std::vector<Amount> amounts;
  amounts.reserve(sizes.size());
  for (const double size : sizes) amounts.push_back({size});
  return amounts;
}

class CurveCommand final : public Command {
 public:
  Options options() override {
    return common_.options({
        {"--points", &points_, "N", "How many sizes to choose, without --frames"},
        {"--target", &targets_, "LIST",
         "Find the frames that each policy needs for these hit ratios (90%)"},
        {"--sample", &sample_, "RATE",
         "Estimate from this share of the pages (1%), and report LRU's error"},
        {"--engine", &engine_, "", "A curve is always simulated", kEngineNames},
    });
  }

  int execute(Options& parsed) override {
    Experiment experiment = common_.settle(parsed);
    if (experiment.sources.empty()) throw InputError("name a trace, or a --workload");
    if (experiment.policies.empty()) experiment.policies = with_plugin_policies(kDefaultPolicies);
    if (engine_ != "sim") print_note("a curve is always simulated; 'run' measures on disk");
    const auto points = static_cast<std::uint32_t>(parse_count("--points", points_, 2, 100'000));
    rate_ = sample_.empty() ? 1 : parse_share("--sample", sample_);
    if (rate_ == 0) throw InputError("--sample must be above 0");
    for (const std::string& target : list_items(targets_)) {
      ratios_.push_back(parse_share("--target", target));
    }
    if (!ratios_.empty() && experiment.hint_noises.size() > 1) {
      throw InputError("--target goes with one --hint-noise, not several");
    }

    Json results = new_results(command_line());
    std::deque<Trace> traces;
    for (const TraceSource& source : experiment.sources) traces.push_back(experiment.load(source));
    results["runs"] = Json::array();
    defer_interrupts();
    try {
      for (const Trace& trace : traces) {
        add_curves(
            experiment, trace,
            experiment.frames.empty() ? curve_sizes(trace, points, rate_) : experiment.frames,
            results);
      }
    } catch (const Interrupted&) {
      results["complete"] = false;
    }
    return std::max(common_.publish(results, render_curves), status_);
  }

 private:
  [[nodiscard]] Json target_json(const Cell& cell, const Settings& settings, double ratio,
                                 std::optional<std::uint32_t> frames) const {
    const Json all = cell_settings_json(cell, settings);
    Json target{{"trace", all["trace"]["name"]}, {"digest", cell.trace->digest}};
    for (const char* field : {"policy", "warmup", "hints", "hint_noise", "seed"}) {
      target[field] = all[field];
    }
    target.update({{"sample_rate", rate_},
                   {"hit_ratio", ratio},
                   {"frames", frames ? Json(*frames) : Json()}});
    return target;
  }

  void add_curves(const Experiment& experiment, const Trace& trace,
                  const std::vector<Amount>& sizes, Json& results) {
    const std::vector<Cell> cells = experiment.cells_of(trace, sizes, results["runs"].size());
    const CurveRunner runner(trace, cells.front().warmup, experiment.settings, rate_);
    const std::vector<Outcome> outcomes = runner.run(cells);
    const std::size_t per_policy = cells.size() / experiment.policies.size();
    std::vector<std::optional<double>> errors;
    if (rate_ < 1) errors = runner.lru_errors({cells.data(), cells.data() + per_policy});

    for (std::size_t at = 0; at < cells.size(); ++at) {
      if (!outcomes[at].has_ended()) continue;
      Json run = cell_json(cells[at], experiment.settings, outcomes[at]);
      run["from_curve"] = true;
      if (rate_ < 1) {
        const std::optional<double>& error = errors[at % per_policy];
        run["sampling"] = {{"rate", rate_}, {"lru_error", error ? Json(*error) : Json()}};
      } else if (outcomes[at].measurement && runner.exact_lru() != nullptr) {
        const auto frames = runner.exact_lru()->frames_for(run["hits"]);
        if (frames) run["lru_frames_to_match"] = *frames;
      }
      results["runs"].push_back(run);
    }
    throw_if_interrupted();
    if (!common_.json_path().empty()) results["trace_samples"].push_back(trace_sample_json(trace));

    const std::uint64_t references = trace.references - cells.front().warmup;
    for (const double ratio : ratios_) {
      std::uint64_t hits = share_of(ratio, references);
      if (static_cast<double>(hits) / static_cast<double>(references) < ratio - 1e-15) ++hits;
      for (std::size_t first = 0; first < cells.size(); first += per_policy) {
        try {
          const auto frames = runner.frames_for(hits, std::span(cells).subspan(first, per_policy),
                                                std::span(outcomes).subspan(first, per_policy));
          results["targets"].push_back(
              target_json(cells[first], experiment.settings, ratio, frames));
        } catch (const Error& error) {
          print_error(trace.name + ": no answer to --target: " + error.what());
          status_ = kExitRunFailed;
        }
      }
    }
  }

  ExperimentOptions common_{"Default: from 0.1% to 100%"};
  std::string points_ = "22";
  Words targets_;
  std::string sample_;
  std::string engine_ = "sim";
  double rate_ = 1;
  int status_ = kExitSuccess;
  std::vector<double> ratios_;
};

[[maybe_unused]] const bool kCurveAdded = add_command<CurveCommand>(
    "curve", "Show hit ratio against pool size, and the frames needed for a target",
    {"curve app.trace --target 90%",
     "curve huge.trace --policy lru,arc --sample 1% --json curve.json"});

}  // namespace
}  // namespace poolbench
