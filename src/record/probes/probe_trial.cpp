#include "record/probes/probes.hpp"

#include <fmt/format.h>

#include "poolbench/error.hpp"
#include "record/postgres/connection.hpp"

namespace poolbench::postgres {

void test_probes(Probes& probes, Connection& connection, const Server& server) {
  const std::int64_t file = connection.number("SELECT pg_relation_filenode('pg_opclass')");
  const std::int64_t pages =
      connection.number("SELECT pg_relation_size('pg_opclass')") / server.page_size;
  // One scan of all its pages, and one ordinary read of the first.
  const std::string queries =
      "SELECT max(opckeytype) FROM pg_opclass; SET LOCAL enable_seqscan = off;"
      "SET LOCAL enable_tidscan = on; SELECT opcname FROM pg_opclass WHERE ctid = '(0,1)'";
  connection.rows(queries);  // fills the backend's caches

  const std::uint64_t lost_before = probes.lost();
  probes.set_mode(Probes::Mode::kTesting);
  connection.rows(queries);
  probes.set_mode(Probes::Mode::kOff);

  std::int64_t lookups = 0;
  std::int64_t scanned = 0;
  bool is_announced = false;
  std::uint32_t previous = PROBE_LOOKUP;
  const auto count = [&](const probe_event& event) {
    if (event.backend != server.own_backend || event.page.file != file) return;
    if (event.kind == PROBE_LOOKUP) {
      ++lookups;
      is_announced = previous == PROBE_STRATEGY;
    }
    if (event.kind == PROBE_SCAN && event.table_pages == pages && event.page.block < pages) {
      ++scanned;
    }
    previous = event.kind;
  };
  while (probes.drain(count)) {
  }
  if (probes.lost() != lost_before) {
    throw IoError("the probes lost events in a test of a few milliseconds; try again");
  }
  if (lookups != pages + 1 || scanned != pages) {
    fail_build(
        fmt::format("in a test, the probes saw {} of {} references and {} of {} scanned pages",
                    lookups, pages + 1, scanned, pages));
  }
  // Before 17, only a caller that has no strategy can go round the probe.
  if (server.major_version >= 17 && !is_announced) fail_build("StartReadBuffer was inlined");
}

}  // namespace poolbench::postgres
