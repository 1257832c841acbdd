// One side of a comparison, read from poolbench's JSON or Google Benchmark's.
#pragma once

#include <cstdint>
#include <optional>

#include "base/words.hpp"
#include "gate/rank_test.hpp"
#include "results/json.hpp"

namespace poolbench {

struct GatedCounts {
  std::uint64_t misses = 0;
  std::uint64_t dirty_evictions = 0;
  std::uint64_t final_flushes = 0;

  [[nodiscard]] std::uint64_t write_backs() const { return dirty_evictions + final_flushes; }
};

/// A cell, or a benchmark with all its repetitions.
struct GateEntry {
  std::string label{};
  std::string trace{};  ///< this and the digest are empty for a benchmark
  std::string digest{};
  std::string settings{};  ///< a key for all that decides the counts, but for the policy
  std::string spec{};
  std::string resolved_policy{};
  std::string timing_setup{};  ///< times compare only where this is the same
  std::string machine{};
  std::optional<std::string> error{};
  std::optional<GatedCounts> counts{};
  TimeSamples seconds{};
};

struct GateSide {
  std::string path;
  bool is_benchmark = false;
  std::string build{};
  std::string library_version{};  ///< of Google Benchmark
  std::string gap{};  ///< "is incomplete", if the file holds less than its whole experiment
  std::vector<GateEntry> entries{};
  Words warnings{};
};

// These throw InputError.
GateSide read_gate_side(const std::string& path);
GateSide read_google_benchmark(const Json& document, const std::string& path);

}  // namespace poolbench
