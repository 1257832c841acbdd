#pragma once

#include <map>

#include "base/mutex.hpp"
#include "os/progress.hpp"
#include "replay/cell.hpp"
#include "replay/disk/data_file.hpp"
#include "replay/run/breakdowns.hpp"

namespace poolbench {

/// Why the policy cannot replay the trace, or "". To ignore a pin or a delete could give counts
/// that look right.
std::string lack_for(const Trace& trace, const PolicyEntry& policy, std::uint32_t clients = 1);

/// The events that each cell replays. Next uses, scan hints and shapes are worked out once for a
/// trace. Thread-safe.
class CellEvents {
 public:
  /// Throws PolicyError with what lack_for() finds.
  Events of(const Cell& cell, const Settings& settings);
  const TraceShape& shape_of(const Trace& trace, const Settings& settings);

 private:
  struct Derived {
    Mutex mutex;
    std::optional<Events> with_future GUARDED_BY(mutex);
    std::optional<Spooled<EventKind>> scan_kinds GUARDED_BY(mutex);
    std::optional<TraceShape> shape GUARDED_BY(mutex);
  };
  Derived& derived_from(const Trace& trace);

  Mutex mutex_;
  std::map<const Trace*, Derived> derived_ GUARDED_BY(mutex_);
};

/// Replays the cell once: on the file, or in `sim` if that is null. An Error from here names the
/// reference that it happened at. Also throws Interrupted.
Measurement measure(const Cell& cell, const Settings& settings, const Events& events,
                    DataFile* file, Progress& progress);

}  // namespace poolbench
