#pragma once

#include "os/progress.hpp"
#include "replay/cell.hpp"
#include "replay/disk/data_file.hpp"

namespace poolbench {

/// The `disk` engine's pool. A latency is the pool's call alone: checking and changing the page's
/// bytes come after the timer has stopped.
class DiskPool final : public Replayer {
 public:
  DiskPool(const Cell& cell, const Settings& settings, DataFile& file)
      : file_(file), pool_(make_pool(*cell.policy, cell.plan(settings), file)) {}

  void replay(const Batch& batch) override;
  void flush_all() override;
  [[nodiscard]] Counters counters() const override { return pool_->counters(); }

  /// The pool counts a reference before its bytes are checked, and this only after.
  [[nodiscard]] std::uint64_t references_done() const { return references_done_; }
  /// Forgets what has been measured so far.
  void start_measuring();
  [[nodiscard]] DiskMeasurement measurement() const;

 private:
  void fetch(const Request& request, bool stays_pinned);

  DataFile& file_;
  std::unique_ptr<detail::PoolInterface> pool_;
  std::uint64_t references_done_ = 0;
  DiskMeasurement measured_;  // with the file's counts at the start
};

// Replays a cell on disk with several clients, in the thread-safe pool.

/// As measure() does, for a cell that has a load. A latency runs from when a client began the
/// reference, or from when it was due, until the page was checked and released.
Measurement measure_under_load(const Cell& cell, const Settings& settings, const Events& events,
                               DataFile& file, Progress& progress);

}  // namespace poolbench
