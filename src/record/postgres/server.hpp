#pragma once

#include <cstdint>
#include <string>

namespace poolbench::postgres {

class Connection;

/// What a server says of itself.
struct Server {
  std::string version;  ///< "15.4"
  std::uint32_t major_version = 0;
  bool is_standby = false;
  std::int64_t start_time = 0;  ///< in microseconds since 2000, as it has it in memory
  std::uint32_t own_backend = 0;
  std::uint32_t page_size = 0;
  std::uint32_t frames = 0;

  // The frames that its rings ask for.
  std::uint32_t scan_ring = 0;
  std::uint32_t load_ring = 0;
  std::uint32_t vacuum_ring = 0;
  std::uint16_t backends = 0;  ///< see RingUse
};

/// Throws InputError for a version that cannot be recorded.
Server describe_server(Connection& connection);

/// All references that pg_stat_database has counted, with those of this connection so far.
std::int64_t counted_references(Connection& connection);

}  // namespace poolbench::postgres
