#include "results/document.hpp"

#include <fcntl.h>
#include <fmt/chrono.h>
#include <xxhash.h>

#include <map>
#include <numeric>

#include "analysis/profile.hpp"
#include "base/file.hpp"
#include "base/median.hpp"
#include "poolbench/toolkit/random.hpp"
#include "replay/machine.hpp"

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

Json plugin_digest(const PolicyEntry& policy) {
  static std::map<std::string, std::string> digests;
  if (policy.is_builtin()) return nullptr;
  std::string& digest = digests[policy.plugin_path];
  if (digest.empty()) {
    const File file = File::open(policy.plugin_path, O_RDONLY);
    std::vector<std::byte> bytes(file.size());
    digest = fmt::format("{:016x}", XXH3_64bits(bytes.data(), file.read_at(0, bytes)));
  }
  return digest;
}

Json latency_json(const Latencies& latencies) {
  const auto measured = [&](auto value) { return latencies.count() != 0 ? Json(value()) : Json(); };
  const auto quantile = [&](std::uint64_t thousandths) {
    return measured([&] { return latencies.quantile(thousandths); });
  };
  Json histogram = Json::array();
  for (const auto& [from, to, count] : latencies.coarse_buckets()) {
    histogram.push_back({from, to, count});
  }
  return {{"count", latencies.count()},
          {"mean", measured([&] { return std::round(latencies.mean() * 10) / 10; })},
          {"p50", quantile(500)},
          {"p90", quantile(900)},
          {"p99", quantile(990)},
          {"p999", quantile(999)},
          {"max", measured([&] { return latencies.max(); })},
          {"histogram", histogram}};
}

void add_disk(Json& run, const DiskMeasurement& disk) {
  Latencies misses = disk.clean_misses;
  misses += disk.dirty_misses;
  Latencies all = misses;
  all += disk.hits;
  run["io"] = io_name(disk.is_direct);
  run["memory_backed"] = disk.is_memory_backed;
  run["disk_reads"] = disk.reads;
  run["disk_writes"] = disk.writes;
  run["latency_ns"] = {{"all", latency_json(all)},
                       {"hit", latency_json(disk.hits)},
                       {"miss", latency_json(misses)},
                       {"clean_miss", latency_json(disk.clean_misses)}};
}

void add_measurement(Json& run, const Measurement& measured, double write_cost) {
  const Counters& counters = measured.counters;
  run["references"] = counters.references();
  run["hits"] = counters.hits;
  run["misses"] = counters.misses;
  run["hit_ratio"] =
      static_cast<double>(counters.hits) / static_cast<double>(counters.references());
  run["evictions"] = counters.evictions;
  run["dirty_evictions"] = counters.dirty_evictions;
  run["final_flushes"] = counters.flushes;
  run["io_cost"] = static_cast<double>(counters.misses) +
                   write_cost * static_cast<double>(counters.dirty_evictions + counters.flushes);
  run["seconds"] = median_of(measured.seconds);
  if (measured.disk) add_disk(run, *measured.disk);
  run["samples"] = {{"seconds", measured.seconds}};
}

}  // namespace

Json new_results(const Words& command) {
  Json words = Json::array();
  for (const std::string& word : command) words.push_back(to_utf8(word));
  return {{"schema", kResultSchema},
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
          {"command", words},
          {"started", fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(std::time(nullptr)))},
          {"complete", true}};
}

Json trace_json(const Trace& trace) {
  Json json{{"name", to_utf8(trace.name)},    {"format", trace.format},
            {"references", trace.references}, {"distinct_pages", trace.distinct_pages()},
            {"writes", trace.writes},         {"digest", trace.digest}};
  if (trace.facts.lost_events) json["lost_events"] = *trace.facts.lost_events;
  return json;
}

// One reference from each stretch of the trace, chosen at random so that no period aliases.
Json trace_sample_json(const Trace& trace) {
  constexpr std::uint64_t kMostSamples = 2000;
  const std::uint64_t samples = std::min(kMostSamples, trace.references);
  Random dice(kDefaultSeed);
  const auto time_in_stretch = [&](std::uint64_t stretch) {
    const std::uint64_t first = stretch * trace.references / samples;
    return first + 1 + dice.below((stretch + 1) * trace.references / samples - first);
  };
  std::vector<std::uint64_t> times;
  std::vector<std::uint64_t> pages;
  std::vector<int> writes;
  std::uint64_t time = 0;
  std::uint64_t wanted = time_in_stretch(0);
  for_each_event(trace.events, [&](PageId page, EventKind kind) {
    if (!kind.is_reference() || ++time != wanted) return;
    times.push_back(time);
    pages.push_back(trace.keys[index(page)]);
    writes.push_back(kind.is_write() ? 1 : 0);
    wanted = time_in_stretch(times.size());
  });

  // A key's rank is the number of the trace's keys below it.
  std::vector<std::uint64_t> sorted = pages;
  std::sort(sorted.begin(), sorted.end());
  std::vector<std::uint64_t> ranks(sorted.size() + 1);
  for (const std::uint64_t key : trace.keys) {
    ++ranks[std::upper_bound(sorted.begin(), sorted.end(), key) - sorted.begin()];
  }
  std::partial_sum(ranks.begin(), ranks.end(), ranks.begin());
  for (std::uint64_t& page : pages) {
    page = ranks[std::lower_bound(sorted.begin(), sorted.end(), page) - sorted.begin()];
  }
  return {{"digest", trace.digest}, {"time", times}, {"page", pages}, {"write", writes}};
}

Json parameter_json(double value) {
  if (std::isinf(value)) return "all";
  const bool is_whole = value == std::floor(value) && std::abs(value) <= kLargestCount;
  return is_whole ? Json(static_cast<std::int64_t>(value)) : Json(value);
}

Json cell_settings_json(const Cell& cell, const Settings& settings) {
  Json parameters = Json::object();
  for (const auto& [name, value] : cell.policy->arguments.values()) {
    parameters[name] = parameter_json(value);
  }
  const bool on_disk = settings.engine == Engine::kDisk;
  return {{"trace", trace_json(*cell.trace)},
          {"policy", cell.policy->spec},
          {"parameters", parameters},
          {"frames", cell.frames},
          {"engine", kEngineNames[static_cast<std::size_t>(settings.engine)]},
          {"io_requested", on_disk ? Json(io_name(settings.is_direct)) : Json()},
          {"page_size", cell.trace->page_size()},
          {"page_table", kPageTableNames[static_cast<std::size_t>(settings.page_table)]},
          {"warmup", cell.warmup},
          {"hints", kHintSourceNames[static_cast<std::size_t>(settings.hints)]},
          {"hint_noise", parameter_json(cell.hint_noise)},
          {"scan_digest", cell.trace->scan_digest.empty() ? Json() : Json(cell.trace->scan_digest)},
          {"plugin_digest", plugin_digest(*cell.policy->entry)},
          {"seed", settings.seed},
          {"write_cost", parameter_json(settings.write_cost)}};
}

Json cell_json(const Cell& cell, const Settings& settings, const Outcome& outcome) {
  const Description& policy = cell.policy->entry->description;
  Json run = {{"index", cell.index}};
  run.update(cell_settings_json(cell, settings));
  run["uses_hints"] = policy.uses_hints;
  run["reads_future"] =
      policy.reads_future || (policy.uses_hints && settings.hints == HintSource::kOracle);
  for (const char* field :
       {"io", "memory_backed", "references", "hits", "misses", "hit_ratio", "evictions",
        "dirty_evictions", "final_flushes", "io_cost", "lru_frames_to_match", "disk_reads",
        "disk_writes", "latency_ns", "seconds"}) {
    run[field] = nullptr;
  }
  if (outcome.measurement) {
    add_measurement(run, *outcome.measurement, settings.write_cost);
    const std::vector<double>& series = outcome.measurement->hit_ratios;
    if (!series.empty())
      run["series"] = {{"interval", cell.interval(settings)}, {"hit_ratio", series}};
  } else {
    run["error"] = to_utf8(outcome.error);
    if (outcome.was_pool_full) run["frames_needed"] = fewest_frames(*cell.trace);
  }
  return run;
}

}  // namespace poolbench
