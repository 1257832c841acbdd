#pragma once

#include <cstdint>
#include <optional>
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
  std::uint16_t backends = 0;      ///< see RingUse
  std::uint32_t scan_workers = 0;  ///< that may help a process with a scan

  /// "PostgreSQL 15.4, with shared_buffers = 128.0 MiB"
  [[nodiscard]] std::string introduction() const;
};

inline constexpr const char* kStartTimeSql =
    "(extract(epoch FROM pg_postmaster_start_time()) * 1000000)::int8 - 946684800000000";

/// In bytes, without the templates. Empty if the role may not ask, or that takes too long.
std::optional<std::uint64_t> size_of_databases(Connection& connection);

/// Throws InputError for a version that cannot be recorded.
Server describe_server(Connection& connection);

/// All references that pg_stat_database has counted, with those of this connection so far.
std::int64_t counted_references(Connection& connection);

}  // namespace poolbench::postgres
