#pragma once

#include <cstdint>
#include <string>

#include "record/sqlite/sql_script.hpp"
#include "trace/trace.hpp"

namespace poolbench {

/// Each reference is a hit, one of the trace's `engine_misses` or `new_pages`, or a remade page.
struct SqliteRecording {
  Trace trace;  ///< its keys are SQLite's page numbers
  std::uint64_t statements = 0;
  std::uint64_t hits = 0;          ///< SQLITE_DBSTATUS_CACHE_HIT
  std::uint64_t remade_pages = 0;  ///< taken from the free list while they were still cached
  std::uint64_t references_without_table = 0;
  std::string why_no_tables;  ///< empty if the tables are known
};

/// Runs the SQL on a copy of the database, from a cold cache. `cache_size` is as for the PRAGMA:
/// pages, or KiB if it is negative.
SqliteRecording record_sqlite(const std::string& path, const SqlScript& sql,
                              std::int64_t cache_size);

}  // namespace poolbench
