#pragma once

#include <deque>
#include <string>

#include "base/amount.hpp"
#include "replay/cell.hpp"
#include "sources/loading/trace_source.hpp"

namespace poolbench {

struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;
};

/// What a command asks to have measured, checked but not yet loaded.
struct Experiment {
  std::vector<TraceSource> sources;
  std::vector<PolicyChoice> policies;
  std::vector<Amount> frames;
  std::vector<double> hint_noises;
  std::vector<std::uint64_t> seeds{kDefaultSeed};
  std::vector<std::optional<Load>> loads{std::nullopt};
  Amount warmup;
  ReadOptions reading;
  Settings settings;
  Shard shard;
  bool allows_for_start = false;  ///< for what a recorded server held at first

  [[nodiscard]] std::uint64_t cells_per_trace() const {
    return seeds.size() * policies.size() * frames.size() * hint_noises.size() * loads.size();
  }
  /// Takes the classic workloads if there is no source, and the default policies if there are none.
  void fill_in_inputs();
  /// Throws InputError if there are too many cells.
  void check_size() const;
  /// The same for every shard, and wherever the files are.
  [[nodiscard]] std::string id() const;

  /// Reads a trace, and notes what a user should know about it. Throws InputError.
  [[nodiscard]] Trace load(const TraceSource& source, std::uint64_t seed = kDefaultSeed) const;
  /// The source's trace for each seed, kept in `traces`. Only a workload is made again.
  std::vector<const Trace*> load_seeds(const TraceSource& source, std::deque<Trace>& traces) const;
  /// By policy, then frames, noise and load. The indexes count from `first_index`.
  [[nodiscard]] std::vector<Cell> cells_of(const Trace& trace, std::uint64_t seed,
                                           const std::vector<Amount>& sizes,
                                           std::uint64_t first_index) const;
  /// The shard's cells. Only the traces that they need are read, into `traces`.
  std::vector<Cell> load_shard(std::deque<Trace>& traces) const;
};

/// The size of a pool, for a trace of that many pages of that size, read as that engine would read
/// it. Throws InputError.
std::uint32_t frames_of(const Amount& size, std::uint64_t pages, std::uint64_t page_size,
                        const EngineProfile& engine);
std::uint32_t frames_of(const Amount& size, const Trace& trace);

/// Throws InputError, which says what a size may be.
[[noreturn]] void refuse_frames(const std::string& given);

}  // namespace poolbench
