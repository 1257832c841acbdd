// A cell's result, as every command sees it. schema/result.schema.json says what each field means.
//
// To add a field, declare it here and name it in the fields() of its record, in cell_json.cpp.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "replay/cell.hpp"
#include "replay/why/why.hpp"
#include "results/json.hpp"

namespace poolbench {

/// A number that is written without a fraction if it is whole, and as "all" if it is infinite.
struct Figure {
  double value = 0;
};

struct TraceSummary {
  std::string name{};
  std::string format{};
  std::uint64_t references = 0;
  std::uint64_t distinct_pages = 0;
  std::uint64_t writes = 0;
  std::string digest{};
  std::optional<std::uint64_t> lost_events{};
  std::optional<std::string> engine{};  ///< that it was recorded from
  std::optional<bool> cut_short{};
  std::optional<bool> estimate{};

  /// How its recording falls short of what the engine did, as in "was cut short".
  [[nodiscard]] Words flaws() const;
};

/// In nanoseconds. The figures are empty if the count is 0.
struct LatencySummary {
  std::uint64_t count = 0;
  std::optional<double> mean{};
  std::optional<Figure> p50{};
  std::optional<Figure> p90{};
  std::optional<Figure> p99{};
  std::optional<Figure> p999{};
  std::optional<Figure> max{};
  std::vector<std::vector<std::uint64_t>> histogram{};  ///< from, to, count
};

struct CellLatencies {
  LatencySummary all{};
  LatencySummary hit{};
  LatencySummary miss{};
  std::optional<LatencySummary> clean_miss{};
};

struct RepeatSamples {
  std::vector<double> seconds{};
  // Only under load.
  std::optional<std::vector<std::uint64_t>> misses{};
  std::optional<std::vector<std::uint64_t>> write_backs{};
  std::optional<std::vector<std::uint64_t>> p99_ns{};
};

struct HitRatioSeries {
  std::uint64_t interval = 0;
  std::vector<double> hit_ratio{};
};

struct Sampling {
  double rate = 1;
  std::optional<double> lru_error{};
};

/// What decides a cell's outcome.
struct CellSettings {
  TraceSummary trace{};
  std::string policy{};
  Json parameters = Json::object();  ///< by the policy's own names
  std::uint64_t frames = 0;
  std::string engine{};
  std::optional<std::string> io_requested{};
  std::uint64_t page_size = 0;
  std::string page_table{};
  std::uint64_t warmup = 0;
  std::string hints{};
  Figure hint_noise{0};
  std::optional<std::string> scan_digest{};
  std::optional<std::string> plugin_digest{};
  std::uint64_t seed = 0;
  Figure write_cost{1};
  std::optional<std::uint64_t> clients{};
  // Only under load.
  std::optional<std::string> latch_requested{};
  std::optional<std::uint64_t> cleaners{};
  std::optional<Figure> rate{};

  [[nodiscard]] bool has_load() const { return latch_requested.has_value(); }
  /// Whether the counts are a measurement, which another run may not repeat.
  [[nodiscard]] bool varies() const { return clients.value_or(1) > 1 || cleaners.value_or(0) != 0; }
};

struct CellResult : CellSettings {
  std::optional<std::uint64_t> index{};
  std::optional<std::string> size{};  ///< as requested
  std::optional<Figure> pool_bytes{};
  bool uses_hints = false;
  bool reads_future = false;

  // These mean nothing in a cell with an error.
  std::uint64_t references = 0;
  std::uint64_t hits = 0;
  std::uint64_t misses = 0;
  double hit_ratio = 0;
  std::uint64_t evictions = 0;
  std::uint64_t dirty_evictions = 0;
  std::uint64_t final_flushes = 0;
  double seconds = 0;

  // Only from the disk engine.
  std::optional<std::string> io{};
  std::optional<bool> memory_backed{};
  std::optional<std::uint64_t> disk_reads{};
  std::optional<std::uint64_t> disk_writes{};
  std::optional<CellLatencies> latency_ns{};
  std::optional<double> references_per_second{};
  std::optional<std::uint64_t> writes_waited_for{};

  // Only under load.
  std::optional<std::string> latch{};
  std::optional<bool> counts_vary{};
  std::optional<bool> rate_kept{};
  std::optional<double> latch_wait_seconds{};
  std::optional<double> policy_latch_wait_seconds{};
  std::optional<double> frame_wait_seconds{};
  std::optional<double> order_wait_seconds{};
  std::optional<std::uint64_t> cleaner_writes{};
  std::optional<std::uint64_t> misses_in_order{};

  std::optional<double> miss_ratio{};
  std::optional<double> io_cost{};
  std::optional<std::uint64_t> lru_frames_to_match{};
  std::optional<RepeatSamples> samples{};
  std::optional<HitRatioSeries> series{};
  Breakdowns by{};
  std::optional<Why> why{};
  std::optional<std::string> error{};
  std::optional<std::uint64_t> frames_needed{};
  std::optional<std::string> counted_by{};
  std::optional<bool> from_curve{};
  std::optional<Sampling> sampling{};
  std::optional<Json> machine{};

  /// The JSON that the cell was read from, if any, so that unknown fields can be written back.
  Json stored{};

  [[nodiscard]] std::uint64_t write_backs() const {
    return dirty_evictions + final_flushes + cleaner_writes.value_or(0);
  }
  /// The I/O cost, worked out from the counts, since a file need not have `io_cost`.
  [[nodiscard]] double cost() const {
    return static_cast<double>(misses) + write_cost.value * static_cast<double>(write_backs());
  }
  [[nodiscard]] double bytes() const {
    return static_cast<double>(frames) * static_cast<double>(page_size);
  }
  [[nodiscard]] double share_of_pages() const {
    return static_cast<double>(frames) /
           static_cast<double>(std::max<std::uint64_t>(trace.distinct_pages, 1));
  }
  [[nodiscard]] double sample_rate() const { return sampling ? sampling->rate : 1; }
};

/// An answer to `curve --target`.
struct TargetResult {
  std::string trace{};
  std::string digest{};
  std::string policy{};
  std::uint64_t warmup = 0;
  std::string hints{};
  Figure hint_noise{};
  std::uint64_t seed = 0;
  double sample_rate = 1;
  double hit_ratio = 0;
  std::optional<std::uint64_t> frames{};  ///< empty if out of reach
  std::optional<std::string> reason{};    ///< why the target is out of reach

  Json stored{};
};

/// One of a file's "trace_samples". It is kept as the text to write, in a quarter of the memory.
struct TraceSample {
  Json digest;
  std::string text;

  explicit TraceSample(const Json& sample)
      : digest(sample.value("digest", Json())), text(list_item_text(sample)) {}
};

/// The content of a result file.
struct Results {
  /// The file's other fields. The three lists are empty here, which keeps their positions.
  Json header{};
  std::vector<CellResult> cells{};
  std::vector<TargetResult> targets{};
  std::vector<TraceSample> trace_samples{};

  [[nodiscard]] bool is_complete() const { return header.value("complete", true); }
  [[nodiscard]] bool names_experiment() const {
    return header.value("experiment", Json()).is_object();
  }
};

/// The items, grouped by key_of(item), in order of first appearance.
template <class Item, class KeyOf>
std::vector<std::vector<Item>> groups_of(const std::vector<Item>& items, KeyOf key_of) {
  std::vector<std::vector<Item>> groups;
  std::map<decltype(key_of(items.front())), std::size_t> places;
  for (const Item& item : items) {
    const auto [place, is_new] = places.try_emplace(key_of(item), groups.size());
    if (is_new) groups.emplace_back();
    groups[place->second].push_back(item);
  }
  return groups;
}

/// Describes how the counts of a cell without an error contradict each other; empty if they do not.
std::string contradiction_in(const CellResult& cell);

}  // namespace poolbench
