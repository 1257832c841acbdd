#include "experiment/run_experiment.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "base/wording.hpp"
#include "experiment/document.hpp"
#include "os/interrupt.hpp"
#include "poolbench/toolkit/portable_math.hpp"
#include "replay/analysis/trace_profile.hpp"
#include "replay/curves/curve_runner.hpp"
#include "results/text/sections.hpp"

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

// The curves of one trace. Its cells are by policy, and each policy has the same number.
class TraceCurves {
 public:
  TraceCurves(const Experiment& experiment, const CurveOptions& options, const Trace& trace,
              std::uint64_t seed, std::uint64_t first_index)
      : settings_(experiment.settings),
        rate_(options.sample_rate),
        cells_(experiment.cells_of(trace, seed,
                                   experiment.frames.empty()
                                       ? curve_sizes(trace, options.points, rate_)
                                       : experiment.frames,
                                   first_index)),
        per_policy_(cells_.size() / experiment.policies.size()),
        runner_(cells_, settings_, rate_),
        outcomes_(runner_.run(cells_)) {}

  void add_cells(Results& results) const {
    std::vector<std::optional<double>> errors;
    if (rate_ < 1) errors = runner_.lru_errors({cells_.data(), cells_.data() + per_policy_});
    for (std::size_t at = 0; at < cells_.size(); ++at) {
      if (!outcomes_[at].has_ended()) continue;
      CellResult& cell =
          results.cells.emplace_back(cell_result(cells_[at], settings_, outcomes_[at]));
      cell.from_curve = true;
      if (rate_ < 1) {
        cell.sampling = Sampling{rate_, errors[at % per_policy_]};
      } else if (runner_.exact_lru() != nullptr) {
        add_lru_equivalent(cell, *runner_.exact_lru());
      }
    }
  }

  void add_targets(Curves& curves, double ratio) const {
    for (std::size_t first = 0; first < cells_.size(); first += per_policy_) {
      try {
        curves.results.targets.push_back(search_target(first, ratio));
      } catch (const Error& error) {
        curves.unanswered.push_back(cells_[first].trace->name +
                                    ": no answer to --target: " + error.what());
      }
    }
  }

 private:
  // For the policy whose cells start at `first`.
  [[nodiscard]] TargetResult search_target(std::size_t first, double ratio) const {
    const CellSettings cell = cell_settings(cells_[first], settings_);
    const std::uint64_t references = cell.trace.references - cell.warmup;
    std::uint64_t hits = share_of(ratio, references);
    if (static_cast<double>(hits) / static_cast<double>(references) < ratio - 1e-15) ++hits;
    TargetResult target{
        .trace = cell.trace.name,
        .digest = cell.trace.digest,
        .policy = cell.policy,
        .warmup = cell.warmup,
        .hints = cell.hints,
        .hint_noise = cell.hint_noise,
        .seed = cell.seed,
        .sample_rate = rate_,
        .hit_ratio = ratio,
        .frames = runner_.frames_for(hits, std::span(cells_).subspan(first, per_policy_),
                                     std::span(outcomes_).subspan(first, per_policy_))};
    if (!target.frames) target.reason = reason_out_of_reach(cells_[first], references);
    return target;
  }

  [[nodiscard]] std::string reason_out_of_reach(Cell cell, std::uint64_t references) const {
    cell.frames = runner_.ample_frames();
    const Outcome outcome = runner_.run({cell}).front();
    throw_if_interrupted();
    if (!outcome.measurement) throw Error(outcome.error);
    const Counters& counters = outcome.measurement->counters;
    return fmt::format(
        "a pool that holds every page reaches {}, as {} of {} are a page's first use{}{}",
        percent_text(static_cast<double>(counters.hits) / static_cast<double>(references)),
        with_commas(counters.misses), counted(references, "reference"),
        cell.trace->deletes != 0 ? " or follow its delete" : "",
        cell.warmup == 0 ? "; --warmup leaves the early ones out" : "");
  }

  const Settings& settings_;
  double rate_;
  std::vector<Cell> cells_;
  std::size_t per_policy_;
  CurveRunner runner_;
  std::vector<Outcome> outcomes_;
};

}  // namespace

Curves run_curves(Experiment experiment, const CurveOptions& options) {
  experiment.fill_in_inputs();
  Curves curves{new_results(options.command)};
  Results& results = curves.results;
  results.header["runs"] = Json::array();
  std::deque<Trace> traces;
  std::vector<const Trace*> seeded;
  for (const TraceSource& source : experiment.sources) {
    std::ranges::copy(experiment.load_seeds(source, traces), std::back_inserter(seeded));
  }
  defer_interrupts();
  try {
    for (std::size_t at = 0; at < seeded.size(); ++at) {
      const Trace& trace = *seeded[at];
      const std::uint64_t seed = experiment.seeds[at % experiment.seeds.size()];
      const TraceCurves own(experiment, options, trace, seed, results.cells.size());
      own.add_cells(results);
      throw_if_interrupted();
      if (options.is_for_json && (at == 0 || seeded[at - 1] != &trace)) {
        add_trace_sample(results, trace);
      }
      for (const double ratio : options.targets) own.add_targets(curves, ratio);
    }
  } catch (const Interrupted&) {
    results.header["complete"] = false;
  }
  return curves;
}

}  // namespace poolbench
