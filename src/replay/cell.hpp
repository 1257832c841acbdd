// A cell is one trace, one policy and one pool size.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pool/catalog.hpp"
#include "poolbench/concurrent_pool.hpp"
#include "poolbench/file_storage.hpp"
#include "replay/latency.hpp"
#include "trace/trace.hpp"

namespace poolbench {

enum class Engine : std::uint8_t { kDisk, kSim };
enum class HintSource : std::uint8_t { kTrace, kNone, kScan, kOracle };
enum class CountedBy : std::uint8_t { kPool, kKernel, kStack };
enum Breakdown : std::uint8_t { kByTable, kByPage, kByReuse, kByTime, kByRange, kBreakdowns };
template <class Value>
using EachBreakdown = std::array<Value, kBreakdowns>;

// As options and results spell them, in the order of the enumerations.
inline const Words kEngineNames{"disk", "sim"};
inline const Words kHintSourceNames{"trace", "none", "scan", "oracle"};
inline const Words kPageTableNames{"flat", "chained", "extendible"};
inline const Words kCountedByNames{"pool", "kernel", "stack"};
inline const Words kBreakdownNames{"table", "page", "reuse", "time", "range"};
inline const Words kLatchingNames{"one", "batched", "none"};

/// What all the cells of an experiment share.
struct Settings {
  Engine engine = Engine::kSim;
  bool is_direct = true;  ///< whether to ask for O_DIRECT
  std::string data_directory{};
  bool is_as_fast_as_memory = false;  ///< as the data folder's direct reads were found to be
  PageTableKind page_table = PageTableKind::kFlat;
  HintSource hints = HintSource::kTrace;
  double write_cost = 1;
  bool has_series = true;      ///< of the hit ratio over time
  std::uint64_t interval = 0;  ///< references in each step of the series; 0 to choose
  std::uint32_t threads = 1;
  std::uint32_t repeats = 1;
  bool forces_pool = false;  ///< even where a kernel or stack distances would give the same
  EachBreakdown<bool> by{};

  [[nodiscard]] bool breaks_down() const { return by != EachBreakdown<bool>{}; }
};

/// How a cell uses the thread-safe pool.
struct Load {
  std::uint32_t clients = 1;
  Latching latching = Latching::kNone;
  std::uint32_t cleaners = 0;
  double rate = 0;  ///< references a second; 0 for as fast as the clients can

  /// Whether its counts depend on how threads happen to interleave.
  [[nodiscard]] bool varies() const { return clients > 1 || cleaners != 0; }
};

struct Cell {
  const Trace* trace = nullptr;
  const PolicyChoice* policy = nullptr;
  std::uint32_t frames = 0;
  std::uint64_t warmup = 0;
  double hint_noise = 0;
  std::uint64_t seed = kDefaultSeed;
  std::uint64_t index = 0;                ///< among the cells of all shards
  std::optional<RingRule> sample_rule{};  ///< where `frames` is scaled down to a sample
  std::string size{};                     ///< as requested, if it was
  std::optional<Load> load{};

  [[nodiscard]] RingRule ring_rule() const { return sample_rule.value_or(RingRule{frames}); }

  /// The references in each step of its series.
  [[nodiscard]] std::uint64_t interval(const Settings& settings) const {
    constexpr std::uint64_t kUsualSteps = 100;
    if (settings.interval != 0) return settings.interval;
    return (trace->references - warmup - 1) / kUsualSteps + 1;
  }

  /// Frames beyond the trace's footprint would stay empty, so the pool goes without them.
  [[nodiscard]] PoolPlan plan(const Settings& settings) const {
    return {.frames = std::min(frames, trace->distinct_pages()),
            .pages = trace->distinct_pages(),
            .seed = seed,
            .page_table = settings.page_table};
  }
};

struct DiskMeasurement {
  bool is_direct = false;
  bool is_memory_backed = false;
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;
  Latencies hits{};
  Latencies clean_misses{};
  Latencies dirty_misses{};

  [[nodiscard]] Latencies all() const { return (Latencies(hits) += clean_misses) += dirty_misses; }
  void add_latencies(const DiskMeasurement& other) {
    hits += other.hits;
    clean_misses += other.clean_misses;
    dirty_misses += other.dirty_misses;
  }
};

/// A step of the hit ratio over time, rounded to keep files small.
inline double series_ratio(std::uint64_t hits, std::uint64_t references) {
  return std::round(static_cast<double>(hits) / static_cast<double>(references) * 1e4) / 1e4;
}

/// One row of a breakdown.
struct Share {
  std::string name{};
  std::uint64_t references = 0;
  std::uint64_t misses = 0;
  std::optional<std::uint64_t> write_backs{};  ///< where the row is of pages
  std::optional<std::string> table{};          ///< of a page
};
using Breakdowns = EachBreakdown<std::optional<std::vector<Share>>>;

/// What one repeat of a cell under load gave.
struct LoadSample {
  std::uint64_t misses = 0;
  std::uint64_t write_backs = 0;
  std::uint64_t p99_ns = 0;
};

/// What a cell under load adds to its measurement.
struct LoadMeasurement {
  LoadCounters waits{};
  std::uint64_t order_wait_ns = 0;    ///< for earlier pins and deletes of the trace
  std::uint64_t misses_in_order = 0;  ///< with one client, where the counts vary
  std::vector<LoadSample> samples{};
};

/// Everything here is from after the warm-up.
struct Measurement {
  Counters counters{};
  CountedBy counted_by = CountedBy::kPool;
  std::optional<DiskMeasurement> disk{};
  std::optional<LoadMeasurement> load{};
  std::vector<double> seconds{};     ///< of each repeat
  std::vector<double> hit_ratios{};  ///< of each interval
  Breakdowns by{};
};

struct Outcome {
  std::optional<Measurement> measurement{};
  std::string error{};
  bool was_pool_full = false;

  /// False if the cell was interrupted or never begun.
  [[nodiscard]] bool has_ended() const { return measurement || !error.empty(); }
};

}  // namespace poolbench
