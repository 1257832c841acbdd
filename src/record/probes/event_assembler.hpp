#pragma once

#include <cstdint>

#include "poolbench/detail/recent_map.hpp"
#include "record/postgres/volumes.hpp"
#include "record/probes/backend_rings.hpp"
#include "record/probes/recent_events.hpp"

namespace poolbench::postgres {

struct Tally {
  std::uint64_t references = 0;
  std::uint64_t writes = 0;
  std::uint64_t reads = 0;
  std::uint64_t new_pages = 0;
  std::uint64_t lost = 0;
};

/// Joins what several probes say of one reference into one event of a trace.
class EventAssembler {
 public:
  EventAssembler(const Server& server, EventSpool& spool) : server_(server), recent_(spool) {}

  void add(const probe_event& event);
  /// Call once, after the last event.
  void finish() { recent_.flush(); }

  [[nodiscard]] const Tally& tally() const { return tally_; }
  [[nodiscard]] const Volumes& volumes() const { return volumes_; }

 private:
  /// A ring that was announced for the references to come.
  struct Announcement {
    page_tag first{};
    std::uint32_t pages = 0;
    RingUse ring{};

    [[nodiscard]] bool covers(const page_tag& page) const;
    /// The page's ring, if any.
    RingUse take(const page_tag& page);
  };
  struct Backend {
    BackendRings rings;
    Announcement announced;
    Page last_page{};
    std::uint64_t last_time = 0;         // of its last lookup; 0 if none
    std::vector<std::uint64_t> changes;  // the times of the writes that it may be about to log
    bool has_hinted = false;
  };
  static constexpr std::size_t kLiveBackends = 16384;

  void add_lookup(const probe_event& event, Backend& backend);
  void add_insert(const probe_event& event, Backend& backend);
  void add_extend(const probe_event& event, const Backend& backend);
  void add_write(const probe_event& event, Backend& backend);
  void add_log(Backend& backend);
  void add_strategy(const probe_event& event, Backend& backend);
  void add_scan(const probe_event& event, Backend& backend);
  RecentEvents::Entry& append(const probe_event& event, EventKind kind, RingUse ring);

  const Server& server_;
  RecentEvents recent_;
  Volumes volumes_;
  RecentMap<std::uint32_t, Backend> backends_{kLiveBackends};
  std::uint32_t last_ring_id_ = 0;
  Tally tally_;
};

}  // namespace poolbench::postgres
