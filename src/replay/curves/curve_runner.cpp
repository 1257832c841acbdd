#include "replay/curves/curve_runner.hpp"

#include <cmath>
#include <deque>

#include "os/interrupt.hpp"
#include "poolbench/toolkit/random.hpp"
#include "replay/analysis/trace_profile.hpp"
#include "replay/hints.hpp"
#include "replay/run/run_cells.hpp"
#include "trace/trace_builder.hpp"

namespace poolbench {
namespace {

// In a sample of the pages, that share of the references passes in the same time.
PolicyChoice scaled_to_sample(PolicyChoice policy, double share) {
  Arguments::Values values = policy.arguments.values();
  for (std::size_t at = 0; at < values.size(); ++at) {
    const Parameter& parameter = policy.entry->description.parameters[at];
    double& value = values[at].second;
    if (parameter.unit == Unit::kNone || value == 0) continue;
    value = parameter.unit == Unit::kCount ? value * share : value / share;
    if (parameter.is_integer) value = std::max(std::round(value), 1.0);
    value = std::clamp(value, parameter.minimum, parameter.maximum);
  }
  policy.arguments = Arguments(values);
  return policy;
}

}  // namespace

CurveRunner::CurveRunner(std::span<const Cell> cells, const Settings& settings, double rate)
    : trace_(*cells.front().trace), warmup_(cells.front().warmup), settings_(settings) {
  settings_.has_series = false;
  if (rate < 1) take_sample(rate, cells.front().seed);
  known_.emplace(trace_, warmup_, settings_, cells, !sample_);
}

void CurveRunner::take_sample(double rate, std::uint64_t seed) {
  // A sample has no sequential runs left, so scan hints come from the whole trace.
  Events events = trace_.events;
  if (settings_.hints == HintSource::kScan) {
    events.kinds = hinted_kinds({&trace_}, HintSource::kScan);
    events.rings = {};
  }
  Random dice(scramble(seed + 0x73616d70));
  std::vector<bool> is_sampled(trace_.distinct_pages());
  for (auto&& page : is_sampled) page = dice.chance(rate);

  TraceBuilder builder;
  sample_ = builder.build([&] {
    std::uint64_t time = 0;
    bool has_counted_reference = false;
    for_each_event(events, [&](PageId page, EventKind kind, const RingUse& ring) {
      time += kind.is_reference() ? 1 : 0;
      if (!is_sampled[index(page)]) return;
      builder.in_ring(ring, [&] { builder.add(index(page), kind); });
      if (!kind.is_reference()) return;
      sample_warmup_ += time <= warmup_ ? 1 : 0;
      has_counted_reference = time > warmup_;
    });
    if (!has_counted_reference) {
      throw InputError(trace_.name + ": the sample has no references to count; raise --sample");
    }
  });
  fewest_frames_ = fewest_frames(trace_);
  fewest_sample_frames_ = fewest_frames(*sample_);
}

std::vector<Outcome> CurveRunner::run(const std::vector<Cell>& cells) const {
  return sample_ ? run_on_sample(cells) : run_exactly(cells);
}

std::vector<Outcome> CurveRunner::run_exactly(const std::vector<Cell>& cells) const {
  const auto is_known = [&](const Cell& cell) {
    return !settings_.forces_pool && known_->has(cell);
  };
  std::vector<Cell> rest = cells;
  std::erase_if(rest, is_known);
  std::vector<Outcome> simulated = run_cells(rest, settings_);
  auto next = simulated.begin();
  std::vector<Outcome> outcomes;
  outcomes.reserve(cells.size());
  for (const Cell& cell : cells) {
    outcomes.push_back(is_known(cell) ? Outcome{known_->measurement_of(cell)} : std::move(*next++));
  }
  return outcomes;
}

// Misses are scaled up, and the hits are what is left. Whether the sample caught one of the very
// hottest pages changes its references a great deal, and its misses hardly at all.
std::vector<Outcome> CurveRunner::run_on_sample(std::vector<Cell> cells) const {
  const double share = static_cast<double>(sample_->distinct_pages()) / trace_.distinct_pages();
  std::deque<PolicyChoice> policies;
  for (Cell& cell : cells) {
    cell.policy = &policies.emplace_back(scaled_to_sample(*cell.policy, share));
    cell.trace = &*sample_;
    cell.warmup = sample_warmup_;
    cell.sample_rule = {cell.frames, static_cast<float>(share)};
    // A sample may hold more or less than its share of the pinned pages.
    const auto frames = static_cast<std::uint32_t>(std::llround(cell.frames * share));
    cell.frames = std::max(frames, cell.frames >= fewest_frames_ ? fewest_sample_frames_ : 1);
  }
  Settings settings = settings_;
  if (settings.hints == HintSource::kScan) settings.hints = HintSource::kTrace;
  std::vector<Outcome> outcomes = run_cells(cells, settings);

  const std::uint64_t references = trace_.references - warmup_;
  const auto scaled = [&](std::uint64_t count) {
    return std::min<std::uint64_t>(std::llround(static_cast<double>(count) / share), references);
  };
  for (Outcome& outcome : outcomes) {
    if (!outcome.measurement) continue;
    Counters& found = outcome.measurement->counters;
    found = {references - scaled(found.misses), scaled(found.misses), scaled(found.evictions),
             scaled(found.dirty_evictions), scaled(found.flushes)};
  }
  return outcomes;
}

// A scan keeps to a ring until the pool is four times its table.
std::uint32_t CurveRunner::ample_frames() const {
  return std::clamp<std::uint64_t>(std::uint64_t{4} * trace_.largest_scan, trace_.distinct_pages(),
                                   kMaxFrames);
}

std::optional<std::uint32_t> CurveRunner::frames_for(std::uint64_t hits,
                                                     std::span<const Cell> known,
                                                     std::span<const Outcome> outcomes) const {
  const auto reaches = [&](const Outcome& outcome) {
    if (!outcome.error.empty() && !outcome.was_pool_full) throw Error(outcome.error);
    return outcome.measurement && outcome.measurement->counters.hits >= hits;
  };
  const auto reaches_at = [&](std::uint32_t frames) {
    Cell cell = known.front();
    cell.frames = frames;
    const Outcome outcome = run({cell}).front();
    throw_if_interrupted();
    return reaches(outcome);
  };
  const std::uint32_t ample = ample_frames();
  std::uint32_t enough = ample;
  for (std::size_t at = 0; at < known.size(); ++at) {
    if (reaches(outcomes[at])) enough = std::min(enough, known[at].frames);
  }
  if (enough == ample && !reaches_at(enough)) return std::nullopt;
  std::uint32_t too_few = 0;
  for (const Cell& cell : known) {
    if (cell.frames < enough) too_few = std::max(too_few, cell.frames);
  }
  while (enough - too_few > 1) {
    const std::uint32_t middle = too_few + (enough - too_few) / 2;
    (reaches_at(middle) ? enough : too_few) = middle;
  }
  return enough;
}

std::vector<std::optional<double>> CurveRunner::lru_errors(std::vector<Cell> cells) const {
  const PolicyChoice lru = choose_policy("lru");
  for (Cell& cell : cells) cell.policy = &lru;
  const std::vector<Outcome> sampled = run(cells);
  const std::vector<Outcome> exact = run_exactly(cells);
  std::vector<std::optional<double>> errors(cells.size());
  for (std::size_t at = 0; at < cells.size(); ++at) {
    if (!sampled[at].measurement || !exact[at].measurement) continue;
    errors[at] = (static_cast<double>(sampled[at].measurement->counters.hits) -
                  static_cast<double>(exact[at].measurement->counters.hits)) /
                 static_cast<double>(trace_.references - warmup_);
  }
  return errors;
}

}  // namespace poolbench
