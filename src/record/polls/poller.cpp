#include "record/polls/poller.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "poolbench/error.hpp"

namespace poolbench::postgres {
namespace {

// The first field tells what a row is. The frames come as one value, so that the time beside it
// includes no waiting for the network.
constexpr const char* kPollSql = R"(
  SET LOCAL work_mem = '{work_kib}kB'; SET LOCAL jit = off; SET LOCAL max_parallel_workers_per_gather = 0;
  SELECT 'database', datid, blks_hit + blks_read, blks_read, stats_reset FROM pg_stat_database;
  SELECT 'table', d.oid, c.relfilenode,
         CASE c.reltablespace WHEN 0 THEN d.dattablespace ELSE c.reltablespace END, c.relpages,
         c.reltuples / c.relpages, pg_stat_get_tuples_returned(c.oid),
         pg_stat_get_blocks_fetched(c.oid), pg_stat_get_blocks_hit(c.oid), pg_stat_get_numscans(c.oid)
  FROM pg_class c, pg_database d
  WHERE c.relpages > {least_pages} AND c.relkind IN ('r', 'm') AND c.relpersistence <> 't'
    AND c.relfilenode <> 0 AND c.relnamespace <> 'pg_catalog'::regnamespace
    AND d.datname = current_database();
  SELECT 'pool', string_agg(file, ';'), {start_time}, pg_is_in_recovery(),
         extract(epoch FROM clock_timestamp() - statement_timestamp())
  FROM (SELECT concat_ws(' ', reltablespace, reldatabase, relfilenode, relforknumber, string_agg(
                 (relblocknumber << 32 | (bufferid::int8 - 1 << 4) | (isdirty::int << 3) | usagecount)::text, ' ')) file
        FROM {view} WHERE relfilenode IS NOT NULL{sampled}
        GROUP BY reltablespace, reldatabase, relfilenode, relforknumber) files)";

// The view's name in SQL.
std::string usable_view(Connection& connection, const Server& server) {
  const Words user = connection
                         .rows(
                             "SELECT quote_ident(current_user), quote_ident(current_database()), "
                             "pg_has_role('pg_monitor', 'USAGE')")
                         .at(0);
  const std::vector<Words> found = connection.rows(R"(
    SELECT quote_ident(n.nspname), has_schema_privilege(n.oid, 'USAGE'), has_table_privilege(c.oid, 'SELECT')
    FROM pg_extension e JOIN pg_namespace n ON n.oid = e.extnamespace
    JOIN pg_class c ON c.relnamespace = n.oid AND c.relname = 'pg_buffercache'
    WHERE e.extname = 'pg_buffercache')");
  Words needed;
  if (found.empty()) needed.emplace_back("CREATE EXTENSION pg_buffercache;");
  if (!found.empty() && found[0][1] != "t")
    needed.push_back("GRANT USAGE ON SCHEMA " + found[0][0] + " TO " + user[0] + ";");
  if (user[2] != "t") needed.push_back("GRANT pg_monitor TO " + user[0] + ";");
  if (needed.empty() && found[0][2] != "t") {
    needed = {"ALTER EXTENSION pg_buffercache UPDATE;",
              "GRANT SELECT ON " + found[0][0] + ".pg_buffercache TO pg_monitor;"};
  }
  if (needed.empty()) return found[0][0] + ".pg_buffercache";
  throw InputError(
      fmt::format("polling needs the extension pg_buffercache, and a role in pg_monitor. Have an "
                  "administrator run this in the database {}{}:\n  {}",
                  user[1], server.is_standby ? ", on the primary" : "", join(needed, "\n  ")));
}

// As sparse as leaves enough frames, and as lets a page of the trace stand for that many.
PageSample sample_for(const Server& server) {
  constexpr std::uint32_t kEnoughFrames = 16'384;
  constexpr std::uint32_t kLargestPage = 16U << 20U;
  return {std::clamp(std::bit_floor(server.frames / kEnoughFrames), 1U,
                     kLargestPage / server.page_size)};
}

void add_frames(std::string_view text, Poll& poll) {
  for (const std::string& file : split(text, ';')) {
    const Words words = split(file, ' ');
    for (std::size_t at = 4; at < words.size(); ++at) {
      const auto bits = static_cast<std::uint64_t>(std::stoll(words[at]));
      const page_tag page{as_oid(words[0]), as_oid(words[1]), as_oid(words[2]), as_oid(words[3]),
                          static_cast<std::uint32_t>(bits >> 32U)};
      poll.frames.push_back({static_cast<std::uint32_t>(bits) >> 4U, page,
                             static_cast<int>(bits & 7U), (bits & 8U) != 0});
    }
  }
  std::ranges::sort(poll.frames, {}, &PolledFrame::buffer);
}

}  // namespace

Poller::Poller(Connection& connection, const Server& server)
    : server_(server), sample_(sample_for(server)) {
  // The view's rows take about 100 bytes each, and cost twice as much once they spill.
  const std::uint32_t work_kib = std::clamp(server.frames / 8, 8U << 10U, 1U << 20U);
  const std::string sampled = fmt::format(
      " AND (relblocknumber + relfilenode::int8 % {}) * {} & {} < {}", PageSample::kFileShifts,
      PageSample::kStride, PageSample::kRange - 1, PageSample::kRange / sample_.step);
  // A pool of a quarter of the size scans a table through a ring from a sixteenth on.
  sql_ = fmt::format(fmt::runtime(kPollSql), fmt::arg("work_kib", work_kib),
                     fmt::arg("least_pages", server.frames / 16),
                     fmt::arg("start_time", kStartTimeSql),
                     fmt::arg("view", usable_view(connection, server)),
                     fmt::arg("sampled", sample_.step > 1 ? sampled : ""));
}

Poller::Answer Poller::poll(Connection& connection) const {
  Answer answer;
  Poll& poll = answer.poll;
  for (const Words& row : connection.rows(sql_)) {
    if (row[0] == "database") {
      poll.databases[as_oid(row[1])] = {std::stoll(row[2]), std::stoll(row[3]), row[4]};
    } else if (row[0] == "table") {
      poll.tables[{as_oid(row[1]), as_oid(row[2]), as_oid(row[3])}] = {
          as_oid(row[4]),
          std::stod(row[5]),
          std::stoll(row[6]),
          std::stoll(row[7]),
          std::stoll(row[7]) - std::stoll(row[8]),
          std::stoll(row[9])};
    } else {
      add_frames(row[1], poll);
      answer.is_same_server =
          std::stoll(row[2]) == server_.start_time && (row[3] == "t") == server_.is_standby;
      answer.cost = std::stod(row[4]);
    }
  }
  return answer;
}

}  // namespace poolbench::postgres
