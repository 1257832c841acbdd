#pragma once

#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>

#include "base/events.hpp"
#include "poolbench/file_storage.hpp"
#include "trace/facts.hpp"
#include "trace/page_keys.hpp"
#include "trace/read_report.hpp"
#include "trace/spool.hpp"

namespace poolbench {

/// What a replay reads. The chunks of the columns line up.
struct Events {
  Spooled<PageId> pages{};
  Spooled<EventKind> kinds{};
  Spooled<std::uint32_t> next_uses{};  ///< see Batch
  Spooled<RingUse> rings{};
  RingRule ring_rule{};  ///< for the pool size of the cell that is replayed

  [[nodiscard]] std::size_t chunks() const { return pages.chunks(); }
};

/// Room for one chunk of events. Each thread needs its own.
class ChunkReader {
 public:
  /// The batch lasts until the next call.
  Batch read(const Events& events, std::size_t chunk) {
    return {events.pages.load(chunk, pages_), events.kinds.load(chunk, kinds_),
            events.next_uses.load(chunk, next_uses_), events.rings.load(chunk, rings_),
            events.ring_rule};
  }

 private:
  std::vector<PageId> pages_;
  std::vector<EventKind> kinds_;
  std::vector<std::uint32_t> next_uses_;
  std::vector<RingUse> rings_;
};

/// Calls visit(page, kind), or visit(page, kind, ring), for every event, in order.
template <class Visit>
void for_each_event(const Events& events, Visit visit) {
  ChunkReader reader;
  for (std::size_t chunk = 0; chunk < events.chunks(); ++chunk) {
    const Batch batch = reader.read(events, chunk);
    for (std::size_t at = 0; at < batch.size(); ++at) {
      if constexpr (std::is_invocable_v<Visit, PageId, EventKind>) {
        visit(batch.pages[at], batch.kind(at));
      } else {
        visit(batch.pages[at], batch.kind(at), batch.ring(at));
      }
    }
  }
}

/// A decoded trace, with dense page ids. It has at least one reference, and its pins balance.
struct Trace {
  std::string name;
  std::string format;
  std::string digest;
  std::string scan_digest;  ///< of the hints that page numbers give; set only if they are used
  ReadReport report;
  Facts facts;

  std::uint64_t references = 0;
  std::uint64_t writes = 0;  ///< events flagged as writes
  std::uint64_t hates = 0;   ///< events flagged as hated
  std::uint64_t pins = 0;
  std::uint64_t unpins = 0;
  std::uint64_t deletes = 0;
  bool has_engine_words = false;
  std::uint64_t ring_references = 0;  ///< counted whether or not a given pool uses the ring
  std::uint32_t largest_scan = 0;     ///< in pages of the table

  Events events;
  SpooledKeys keys;
  std::string only_volume;  ///< the volume's name, if there is just one; the keys are then blocks

  [[nodiscard]] std::uint32_t distinct_pages() const { return keys.count; }
  [[nodiscard]] std::uint64_t page_size() const {
    return facts.page_size.value_or(kDefaultPageSize);
  }
  [[nodiscard]] std::uint64_t event_count() const { return references + unpins + deletes; }
};

/// Follows the keys of references, and tells whether each is the previous key plus 1.
class SequentialRuns {
 public:
  bool is_continued_by(std::uint64_t key) {
    return key - 1 == std::exchange(previous_, key) && key != 0;
  }

 private:
  std::uint64_t previous_ = UINT64_MAX;
};

enum class Deletes : std::uint8_t { kEndUse, kIgnored };

/// The trace's events with `next_uses` filled in. Throws InputError for 2^32 references or more.
Events with_next_uses(const Trace& trace, Deletes deletes = Deletes::kEndUse);

}  // namespace poolbench
