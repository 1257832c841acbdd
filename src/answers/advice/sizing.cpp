#include "answers/advice/sizing.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/wording.hpp"
#include "experiment/document.hpp"
#include "experiment/experiment.hpp"
#include "replay/analysis/trace_profile.hpp"

namespace poolbench {
namespace {

PolicyChoice policy_for(const Experiment& experiment, const Trace& trace) {
  if (!experiment.policies.empty()) return experiment.policies.front();
  const std::string model = trace.facts.profile().policy;
  if (!model.empty()) return choose_policy(model);
  throw InputError(trace.name +
                   " does not say what engine it is from; name the policy, as in --policy lru");
}

// Near today's, and then in up to three steps to where nothing more can change: all the pages fit,
// and no table is large enough to be scanned through a ring.
std::vector<std::uint32_t> sizes_around(std::uint32_t today, std::uint32_t fewest,
                                        const Trace& trace) {
  std::vector<double> factors{0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, kNearFactor};
  const double most = std::max<double>(trace.distinct_pages(), 4.0 * trace.largest_scan);
  const double beyond = std::ceil(most / today) / kNearFactor;
  const int steps = std::min(3, static_cast<int>(std::ceil(std::log2(beyond))));
  for (int step = 1; step <= steps; ++step) {
    factors.push_back(std::round(kNearFactor * std::pow(beyond, 1.0 * step / steps)));
  }
  std::vector<std::uint32_t> sizes;
  for (const double factor : factors) {
    const auto frames = static_cast<std::uint32_t>(std::min<double>(today * factor, kMaxFrames));
    if (frames >= fewest && (sizes.empty() || frames != sizes.back())) sizes.push_back(frames);
  }
  // Without an engine's rings or past, no frame beyond the trace's pages is of any use.
  const auto enough = std::ranges::lower_bound(sizes, trace.distinct_pages());
  if (trace.facts.engine.empty() && enough != sizes.end() && *enough != trace.distinct_pages() &&
      trace.distinct_pages() > today) {
    sizes.insert(enough, trace.distinct_pages());
  }
  return sizes;
}

// From the sample's pages to the engine's.
void scale_up(Sizing& sizing, Estimate& estimate) {
  const std::uint64_t step = std::exchange(estimate.step, 1);
  const auto scale = [step](auto&... values) { ((values *= step), ...); };
  Prediction& all = sizing.prediction;
  sizing.page_size /= step;
  scale(sizing.trace.references, sizing.trace.distinct_pages, all.unseen_pages, all.model_reads,
        all.unmarked_new_pages, estimate.engine_references, estimate.least_frames,
        estimate.most_frames);
  if (sizing.facts.frames) scale(*sizing.facts.frames);
  if (all.engine_reads) scale(*all.engine_reads);
  for (std::uint64_t& count : all.references_by_table) scale(count);
  for (SizePrediction& size : all.sizes) {
    scale(size.frames, size.reads, size.low, size.high, size.unknown_start, size.first_reads,
          size.new_pages);
    for (std::uint64_t& count : size.misses_by_table) scale(count);
  }
}

}  // namespace

Sizing size_pool(const Experiment& experiment) {
  const Trace trace = experiment.load(experiment.sources.front());
  const PolicyChoice policy = policy_for(experiment, trace);
  Sizing sizing{summary_of(trace), trace.facts, trace.page_size(), policy.spec};
  sizing.is_today_assumed = experiment.frames.empty() && !trace.facts.frames;

  const std::uint32_t fewest = fewest_frames(trace);
  Amount size{0.1, true, std::max(fewest, 4U)};
  if (trace.facts.frames) size = {static_cast<double>(*trace.facts.frames), false, 1};
  if (!experiment.frames.empty()) size = experiment.frames.front();
  const Estimate estimate = trace.facts.estimate.value_or(Estimate{});
  if (!experiment.frames.empty() && !size.is_share && !size.is_bytes) {
    size.value = std::ceil(size.value / static_cast<double>(estimate.step));
  }
  const std::uint32_t today = frames_of(size, trace);
  if (today < estimate.least_frames) {
    throw InputError(fmt::format(
        "{} cannot judge a pool of under {}", trace.name,
        mebibytes_text(static_cast<double>(estimate.least_frames * trace.page_size()))));
  }
  if (today < fewest) {
    throw InputError(fmt::format("{}: its pins need {}", trace.name, counted(fewest, "frame")));
  }
  const std::vector<std::uint32_t> sizes =
      sizes_around(today, std::max<std::uint64_t>(fewest, estimate.least_frames), trace);
  sizing.today = std::ranges::find(sizes, today) - sizes.begin();

  const TablesOfPages owners(trace);
  if (owners.are_named()) sizing.tables = owners.names();
  sizing.prediction = predict(trace, owners, policy, sizes, experiment.settings);
  if (sizing.facts.estimate) scale_up(sizing, *sizing.facts.estimate);
  recommend(sizing);
  return sizing;
}

}  // namespace poolbench
