#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/events.hpp"

namespace poolbench {

/// Events on their way from a reader to be renumbered.
struct KeyedEvents {
  static constexpr std::size_t kMost = std::size_t{1} << 15U;

  std::size_t size = 0;  ///< the arrays may be longer
  std::vector<std::uint64_t> keys;
  std::vector<EventKind> kinds;
  std::vector<RingUse> rings;  ///< empty unless one is named
  bool has_deletes = false;

  void reset() {
    size = 0;
    keys.resize(kMost);
    kinds.resize(kMost);
    rings.clear();
    has_deletes = false;
  }
};

}  // namespace poolbench
