#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/events.hpp"

namespace poolbench {

/// Events on their way from a reader to be renumbered.
struct KeyedEvents {
  std::size_t size = 0;  ///< the number of events; the arrays may be longer
  std::vector<std::uint64_t> keys;
  std::vector<EventKind> kinds;
  std::vector<RingUse> rings;  ///< empty unless an event uses a ring
  bool has_deletes = false;

  [[nodiscard]] std::size_t room() const { return keys.size(); }
  void reset(std::size_t room) {
    size = 0;
    keys.resize(room);
    kinds.resize(room);
    rings.clear();
    has_deletes = false;
  }
};

}  // namespace poolbench
