#pragma once

#include <xxhash.h>

#include <memory>

#include "trace/trace.hpp"

namespace poolbench {

/// Works out a trace's totals and digest, from its chunks in order.
class Census {
 public:
  Census();

  /// `bits` is chunk.kind_bits(). The chunk's `rings` must be empty unless an event uses a ring.
  void add(const Batch& chunk, unsigned bits);
  /// Returns a trace with its totals and digest. The caller adds the events and keys.
  Trace finish();

 private:
  using Digest = std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)>;
  static Digest new_digest();
  void add_rings(std::span<const RingUse> rings);

  Trace trace_;
  Digest pages_digest_;
  Digest kinds_digest_;
};

}  // namespace poolbench
