#include "experiment/document.hpp"

#include <fcntl.h>
#include <fmt/chrono.h>
#include <xxhash.h>

#include <map>

#include "base/file.hpp"
#include "base/numbers.hpp"
#include "os/machine.hpp"
#include "os/threads.hpp"
#include "pool/embedding.hpp"
#include "pool/plugin_loader.hpp"
#include "replay/analysis/trace_profile.hpp"
#include "replay/analysis/trace_sample.hpp"
#include "results/cell_json.hpp"

namespace poolbench {
namespace {

constexpr const char* kCommit =
#include "commit.inc"
    ;
#ifdef __clang__
constexpr const char* kCompiler = "Clang " __clang_version__;
#else
constexpr const char* kCompiler = "GCC " __VERSION__;
#endif

const char* io_name(bool is_direct) { return is_direct ? "direct" : "buffered"; }

std::optional<std::string> plugin_digest(const PolicyEntry& policy) {
  static std::map<std::string, std::string> digests;
  if (policy.is_builtin()) return std::nullopt;
  if (const PythonTraits* traits = python_traits(policy)) return traits->digest;
  std::string& digest = digests[policy.plugin_path];
  if (digest.empty()) {
    const std::string bytes = File::open(policy.plugin_path, O_RDONLY).content();
    digest = fmt::format("{:016x}", XXH3_64bits(bytes.data(), bytes.size()));
  }
  return digest;
}

LatencySummary summary_of(const Latencies& latencies) {
  if (latencies.count() == 0) return {};
  const auto quantile = [&](std::uint64_t thousandths) {
    return Figure{static_cast<double>(latencies.quantile(thousandths))};
  };
  LatencySummary summary{.count = latencies.count(),
                         .mean = std::round(latencies.mean() * 10) / 10,
                         .p50 = quantile(500),
                         .p90 = quantile(900),
                         .p99 = quantile(990),
                         .p999 = quantile(999),
                         .max = Figure{static_cast<double>(latencies.max())}};
  for (const auto& [from, to, count] : latencies.coarse_buckets()) {
    summary.histogram.push_back({from, to, count});
  }
  return summary;
}

void add_disk(CellResult& result, const DiskMeasurement& disk) {
  Latencies misses = disk.clean_misses;
  misses += disk.dirty_misses;
  result.io = io_name(disk.is_direct);
  result.memory_backed = disk.is_memory_backed;
  result.references_per_second =
      static_cast<double>(result.references) / std::max(result.seconds, 1e-9);
  result.writes_waited_for = result.dirty_evictions;
  result.disk_reads = disk.reads;
  result.disk_writes = disk.writes;
  result.latency_ns = {summary_of(disk.all()), summary_of(disk.hits), summary_of(misses),
                       summary_of(disk.clean_misses)};
}

void add_load(CellResult& result, const LoadMeasurement& load) {
  const LoadCounters& waits = load.waits;
  constexpr double kKeptShare = 0.98;
  const auto seconds = [](std::uint64_t nanoseconds) {
    return static_cast<double>(nanoseconds) / 1e9;
  };
  result.writes_waited_for = waits.writes_waited_for;
  result.latch_wait_seconds = seconds(waits.policy_latch_wait_ns + waits.page_latch_wait_ns);
  result.policy_latch_wait_seconds = seconds(waits.policy_latch_wait_ns);
  result.frame_wait_seconds = seconds(waits.frame_wait_ns);
  result.order_wait_seconds = seconds(load.order_wait_ns);
  result.cleaner_writes = waits.cleaner_writes;
  if (result.varies()) result.misses_in_order = load.misses_in_order;
  RepeatSamples& samples = *result.samples;
  samples.misses = samples.write_backs = samples.p99_ns.emplace();
  for (const LoadSample& each : load.samples) {
    samples.misses->push_back(each.misses);
    samples.write_backs->push_back(each.write_backs);
    samples.p99_ns->push_back(each.p99_ns);
  }
  if (result.rate)
    result.rate_kept = *result.references_per_second >= kKeptShare * result.rate->value;
}

void add_measurement(CellResult& result, const Measurement& measured) {
  const Counters& counters = measured.counters;
  result.references = counters.references();
  result.hits = counters.hits;
  result.misses = counters.misses;
  result.hit_ratio =
      static_cast<double>(counters.hits) / static_cast<double>(counters.references());
  result.miss_ratio =
      static_cast<double>(counters.misses) / static_cast<double>(counters.references());
  result.evictions = counters.evictions;
  result.dirty_evictions = counters.dirty_evictions;
  result.final_flushes = counters.flushes;
  result.seconds = median_of(measured.seconds);
  result.samples = RepeatSamples{measured.seconds};
  result.counted_by = kCountedByNames[static_cast<std::size_t>(measured.counted_by)];
  result.by = measured.by;
  if (measured.disk) add_disk(result, *measured.disk);
  if (measured.load) add_load(result, *measured.load);
  result.io_cost = result.cost();
}

}  // namespace

Results new_results(const Words& command) {
  Results results;
  results.header = {
      {"schema", kResultSchema},
      {"tool",
       {{"version", POOLBENCH_VERSION},
        {"commit", kCommit},
        {"compiler", trim(kCompiler)},
        {"build_type", POOLBENCH_BUILD_TYPE}}},
      {"machine",
       {{"cpu", to_utf8(processor_name())},
        {"cores", usable_cores()},
        {"kernel", to_utf8(kernel_name())},
        {"memory_bytes", physical_memory()},
        {"timer_ns", timer_cost()}}},
      {"command", words_json(command)},
      {"started", fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(std::time(nullptr)))},
      {"complete", true}};
  return results;
}

TraceSummary summary_of(const Trace& trace) {
  return {to_utf8(trace.name),
          trace.format,
          trace.references,
          trace.distinct_pages(),
          trace.writes,
          trace.digest,
          trace.facts.lost_events,
          trace.facts.engine.empty() ? std::nullopt : std::optional(to_utf8(trace.facts.engine)),
          trace.facts.open_streams != 0 ? std::optional(true) : std::nullopt,
          trace.facts.estimate ? std::optional(true) : std::nullopt};
}

Json trace_json(const Trace& trace) { return json_of(summary_of(trace)); }

void add_trace_sample(Results& results, const Trace& trace) {
  const SampledReferences sample = sample_references(trace);
  results.header["trace_samples"] = Json::array();
  results.trace_samples.emplace_back(Json{{"digest", trace.digest},
                                          {"time", sample.times},
                                          {"page", sample.ranks},
                                          {"write", sample.writes}});
}

Json parameter_json(double value) { return json_of(Figure{value}); }

CellSettings cell_settings(const Cell& cell, const Settings& settings) {
  CellSettings result{.trace = summary_of(*cell.trace),
                      .policy = cell.policy->spec,
                      .frames = cell.frames,
                      .engine = kEngineNames[static_cast<std::size_t>(settings.engine)],
                      .page_size = cell.trace->page_size(),
                      .page_table = kPageTableNames[static_cast<std::size_t>(settings.page_table)],
                      .warmup = cell.warmup,
                      .hints = kHintSourceNames[static_cast<std::size_t>(settings.hints)],
                      .hint_noise = {cell.hint_noise},
                      .plugin_digest = plugin_digest(*cell.policy->entry),
                      .seed = cell.seed,
                      .write_cost = {settings.write_cost}};
  for (const auto& [name, value] : cell.policy->arguments.values()) {
    result.parameters[name] = parameter_json(value);
  }
  if (settings.engine == Engine::kDisk) {
    result.io_requested = io_name(settings.is_direct);
    result.clients = cell.load.value_or(Load{}).clients;
  }
  if (cell.load) {
    result.latch_requested = kLatchingNames[static_cast<std::size_t>(cell.load->latching)];
    result.cleaners = cell.load->cleaners;
    if (cell.load->rate != 0) result.rate = Figure{cell.load->rate};
  }
  if (!cell.trace->scan_digest.empty()) result.scan_digest = cell.trace->scan_digest;
  return result;
}

CellResult cell_result(const Cell& cell, const Settings& settings, const Outcome& outcome) {
  const Description& policy = cell.policy->entry->description;
  CellResult result{cell_settings(cell, settings)};
  result.index = cell.index;
  if (!cell.size.empty()) result.size = cell.size;
  result.pool_bytes = Figure{result.bytes()};
  result.uses_hints = policy.uses_hints;
  result.reads_future =
      policy.reads_future || (policy.uses_hints && settings.hints == HintSource::kOracle);
  if (cell.load) {
    const Latching used = latching_for(*cell.policy->entry, cell.load->latching);
    result.latch = kLatchingNames[static_cast<std::size_t>(used)];
    result.counts_vary = result.varies();
  }
  if (outcome.measurement) {
    add_measurement(result, *outcome.measurement);
    const std::vector<double>& series = outcome.measurement->hit_ratios;
    if (!series.empty()) result.series = HitRatioSeries{cell.interval(settings), series};
  } else {
    result.error = to_utf8(outcome.error);
    if (outcome.was_pool_full) result.frames_needed = fewest_frames(*cell.trace);
  }
  return result;
}

void add_lru_equivalent(CellResult& cell, const LruCurve& curve) {
  if (cell.error) return;
  if (const auto frames = curve.frames_for(cell.hits)) cell.lru_frames_to_match = *frames;
}

}  // namespace poolbench
