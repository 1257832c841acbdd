#include "record/probes/backend_rings.hpp"

#include <algorithm>

namespace poolbench::postgres {
namespace {

std::uint32_t next_ring_id(std::uint32_t& last_id) {
  return last_id = last_id == UINT32_MAX ? 1 : last_id + 1;
}

}  // namespace

BackendRings::Known& BackendRings::find(const probe_event& event) {
  constexpr std::size_t kMostKnown = 16;
  const auto found = std::find_if(known_.begin(), known_.end(), [&](const Known& known) {
    return known.object == event.object && known.strategy == event.strategy;
  });
  if (found != known_.end()) {
    std::rotate(found, found + 1, known_.end());
  } else {
    if (known_.size() == kMostKnown) known_.erase(known_.begin());
    known_.push_back({event.object, event.strategy});
  }
  return known_.back();
}

RingUse BackendRings::of_strategy(const probe_event& event, const Server& server,
                                  std::uint32_t& last_id) {
  Known& known = find(event);
  if (known.id == 0) known.id = next_ring_id(last_id);
  if (event.strategy == STRATEGY_BULK_WRITE) {
    return {.id = known.id, .frames = server.load_ring, .kind = RingKind::kLoad};
  }
  if (event.strategy == STRATEGY_VACUUM) {
    // A vacuum may ask for a ring of any size. One of an eighth of the pool may have been cut down
    // to that, and is then taken to have asked for the server's default.
    const bool may_be_cut = event.ring_frames == server.frames / 8;
    return {.id = known.id,
            .frames = std::max(event.ring_frames, may_be_cut ? server.vacuum_ring : 0),
            .kind = RingKind::kVacuum};
  }
  // If a small table is read with a ring, then the reader is one that always takes one.
  const bool is_large = event.table_pages > server.frames / 4 && event.table_pages != TAG_ANY;
  return {known.id, server.scan_ring, is_large ? event.table_pages : 0, server.backends,
          RingKind::kScan};
}

RingUse BackendRings::of_scan(const probe_event& event, const Server& server,
                              std::uint32_t& last_id) {
  Known& known = find(event);
  const std::uint32_t block = event.page.block;
  // A parallel scan has no start block. A scan may wrap round to 0, or run backwards.
  const bool has_jumped_back = block != 0 && block + 1 < known.last_page.block;
  if (known.last_page.file != event.page.file || block == event.start_block || has_jumped_back) {
    known.id = next_ring_id(last_id);
  }
  known.last_page = event.page;
  return {known.id, server.scan_ring, event.table_pages, server.backends, RingKind::kScan};
}

void BackendRings::forget(std::uint32_t strategy) {
  if (strategy == STRATEGY_NONE) return;
  std::erase_if(known_, [&](const Known& known) { return known.strategy == strategy; });
}

}  // namespace poolbench::postgres
