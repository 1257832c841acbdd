#pragma once

#include <xxhash.h>

#include <memory>
#include <span>
#include <vector>

#include "trace/renumbering.hpp"
#include "trace/trace.hpp"

namespace poolbench {

/// Renumbers, counts, digests and stores events.
class EventRecorder {
 public:
  EventRecorder();

  /// `rings` may be empty.
  void append(std::span<const std::uint64_t> keys, std::span<const EventKind> kinds,
              std::span<const RingUse> rings);
  [[nodiscard]] bool knows(std::uint64_t key) const { return renumbering_.knows(key); }
  Trace finish();

 private:
  using Digest = std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)>;
  static Digest new_digest();
  void store_chunk();
  void store_rings(std::size_t chunk, std::size_t count);

  Trace trace_;
  Renumbering renumbering_;
  Digest pages_digest_;
  Digest kinds_digest_;
  std::vector<PageId> pages_;
  std::vector<EventKind> kinds_;
  std::vector<RingUse> rings_;  // empty unless this chunk has one
  std::size_t filled_ = 0;
};

}  // namespace poolbench
