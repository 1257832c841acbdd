// One side of a comparison, read from results, a small baseline, or Google Benchmark's JSON.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "answers/gate/rank_test.hpp"
#include "base/words.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

struct GatedCounts {
  std::uint64_t misses = 0;
  std::uint64_t dirty_evictions = 0;
  std::uint64_t final_flushes = 0;
  std::uint64_t cleaner_writes = 0;

  [[nodiscard]] std::uint64_t write_backs() const {
    return dirty_evictions + final_flushes + cleaner_writes;
  }
  bool operator==(const GatedCounts&) const = default;
};

/// How far a count may move between two runs under load, as a share of it.
struct Noise {
  std::optional<double> misses{};
  std::optional<double> write_backs{};  ///< empty where nothing tells
  double unseen = 0;  ///< what it might move by on top, if there are too few repeats to see
};

/// A cell, or a benchmark with all its repetitions.
struct GateEntry {
  std::string label{};
  std::string trace{};  ///< this and the digest are empty for a benchmark
  std::string digest{};
  std::string settings{};  ///< a key for all that decides the counts, but for the policy
  std::string settings_for_any_trace{};
  Words flaws{};  ///< of the trace
  // These two are 0 in a small baseline from before it kept them.
  std::uint64_t references = 0;
  std::uint64_t page_size = 0;
  std::string spec{};
  std::string resolved_policy{};
  Json parameters = Json::object();
  std::string timing_setup{};  ///< times compare only where this is the same
  std::string machine{};
  std::optional<std::string> error{};
  std::optional<GatedCounts> counts{};
  bool counts_vary = false;
  Noise noise{};
  TimeSamples seconds{};  ///< empty in a small baseline
  bool has_load = false;
  bool is_paced = false;       ///< by a rate, so that its seconds say nothing
  TimeSamples tail_seconds{};  ///< each repeat's p99 latency, under load
};

/// kAbsent is a baseline that --accept is about to make.
enum class GateForm : std::uint8_t { kResults, kSmall, kBenchmark, kAbsent };

struct GateSide {
  std::string path;
  GateForm form = GateForm::kResults;
  std::string build{};
  std::string library_version{};  ///< of Google Benchmark
  std::string gap{};  ///< "is incomplete", if the file holds less than its whole experiment
  std::vector<GateEntry> entries{};
  std::vector<CellResult> cells{};  ///< one for each entry, unless they are benchmarks
  Words warnings{};

  [[nodiscard]] bool is_benchmark() const { return form == GateForm::kBenchmark; }
  [[nodiscard]] bool has_times() const { return form == GateForm::kResults || is_benchmark(); }
};

struct GateSides {
  /// Where one is a small baseline, the other's traces are named as it names them, and its
  /// cells whose counts vary are left out. With `pairs_by_name`, both sides' traces are so named.
  GateSides(GateSide accepted, GateSide latest, bool pairs_by_name);

  GateSide baseline;
  GateSide current;
};

// These throw InputError.
GateSide read_gate_side(const std::string& path);
GateSide read_google_benchmark(const Json& document, const std::string& path);

/// Mends what Google Benchmark writes and a JSON parser cannot take. NaN and Infinity become null.
/// A counter with the name of one of its row's fields, which it would replace, is renamed.
std::string mended_benchmark_json(std::string_view text);

}  // namespace poolbench
