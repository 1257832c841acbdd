#pragma once

#include <cstdint>
#include <string>

#include "record/sql_script.hpp"
#include "trace/trace.hpp"

namespace poolbench {

struct SqliteRecording {
  Trace trace;  ///< its keys are SQLite's page numbers
  std::uint64_t statements = 0;
  std::uint64_t misses = 0;     ///< SQLITE_DBSTATUS_CACHE_MISS: pages that SQLite read
  std::uint64_t new_pages = 0;  ///< how far the file grew; SQLite reads none of those at first
};

/// Runs the SQL on a copy of the database, from a cold cache of `cache_size` pages.
SqliteRecording record_sqlite(const std::string& path, const SqlScript& sql,
                              std::uint64_t cache_size);

}  // namespace poolbench
