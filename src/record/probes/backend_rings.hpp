#pragma once

#include <cstdint>
#include <vector>

#include "base/rings.hpp"
#include "record/postgres/server.hpp"
#include "record/probes/probe_events.h"

namespace poolbench::postgres {

/// Tells one backend's scans and strategies apart. Their addresses do not suffice, since the next
/// query reuses them. `last_id` counts the rings of all backends.
class BackendRings {
 public:
  RingUse of_strategy(const probe_event& event, const Server& server, std::uint32_t& last_id);
  RingUse of_scan(const probe_event& event, const Server& server, std::uint32_t& last_id);
  /// The backend is making a strategy of this type, perhaps where an old one was.
  void forget(std::uint32_t strategy);

 private:
  struct Known {
    std::uint64_t object = 0;
    std::uint32_t strategy = STRATEGY_NONE;  // none for a scan
    std::uint32_t id = 0;
    page_tag last_page{};
  };

  Known& find(const probe_event& event);

  std::vector<Known> known_;  // the latest is last
};

}  // namespace poolbench::postgres
