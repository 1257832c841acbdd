#include "record/postgres/server.hpp"

#include <fmt/format.h>

#include "base/wording.hpp"
#include "poolbench/error.hpp"
#include "record/postgres/connection.hpp"

namespace poolbench::postgres {

Server describe_server(Connection& connection) {
  constexpr std::uint32_t kOldest = 15;
  constexpr std::uint32_t kNewest = 18;
  Server server;
  server.major_version = connection.version() / 10000;
  server.version = fmt::format("{}.{}", server.major_version, connection.version() % 10000);
  if (server.major_version < kOldest || server.major_version > kNewest) {
    throw InputError(fmt::format(
        "the server is PostgreSQL {}, and its structures are known only for {} to {}; record a "
        "copy of the database on one of those",
        server.major_version, kOldest, kNewest));
  }

  // In the setting's own unit, and 0 where this version lacks it.
  const auto setting = [&](const char* name) {
    return static_cast<std::uint32_t>(connection.number(fmt::format(
        "SELECT coalesce((SELECT setting FROM pg_settings WHERE name = '{}'), '0')", name)));
  };
  server.is_standby = connection.text("SELECT pg_is_in_recovery()") == "t";
  server.start_time = connection.number(std::string("SELECT ") + kStartTimeSql);
  server.own_backend = connection.number("SELECT pg_backend_pid()");
  server.page_size = setting("block_size");
  server.frames = setting("shared_buffers");
  server.scan_workers = setting("max_parallel_workers_per_gather");

  const std::uint32_t page_kib = server.page_size / 1024;
  server.scan_ring = 256 / page_kib;
  server.load_ring = 16 * 1024 / page_kib;
  server.vacuum_ring =
      (server.major_version < 16 ? 256 : setting("vacuum_buffer_usage_limit")) / page_kib;
  if (server.major_version >= 18) {
    constexpr std::uint32_t kOtherProcesses = 2 + 38;  // special workers, and auxiliary processes
    server.scan_ring += setting("io_combine_limit") * setting("effective_io_concurrency");
    server.backends = std::min<std::uint32_t>(
        UINT16_MAX, setting("max_connections") + setting("autovacuum_worker_slots") +
                        setting("max_worker_processes") + setting("max_wal_senders") +
                        kOtherProcesses);
  }
  return server;
}

std::string Server::introduction() const {
  return fmt::format("PostgreSQL {}, with shared_buffers = {}", version,
                     bytes_text(static_cast<double>(frames) * page_size));
}

std::optional<std::uint64_t> size_of_databases(Connection& connection) try {
  return connection.number(
      "SET LOCAL statement_timeout = '10s'; SELECT coalesce(sum(pg_database_size(oid)), 0) FROM "
      "pg_database WHERE NOT datistemplate");
} catch (const IoError&) {
  return std::nullopt;
}

std::int64_t counted_references(Connection& connection) {
  connection.rows("SELECT pg_stat_force_next_flush()");
  return connection.number("SELECT sum(blks_hit + blks_read) FROM pg_stat_database");
}

}  // namespace poolbench::postgres
