#include "record/sqlite_recording.hpp"

#include "record/cache_tap.hpp"
#include "record/copy_database.hpp"
#include "record/reference_log.hpp"

namespace poolbench {
namespace {

// Resets the counter, which has only 32 bits.
std::uint64_t take_misses(const Connection& database) {
  int misses = 0;
  int unused = 0;
  sqlite3_db_status(database.get(), SQLITE_DBSTATUS_CACHE_MISS, &misses, &unused, 1);
  return static_cast<unsigned>(misses);
}

}  // namespace

SqliteRecording record_sqlite(const std::string& path, const SqlScript& sql,
                              std::uint64_t cache_size) {
  ReferenceLog log;
  CacheTap tap;
  ScratchDatabase copy;
  copy_database(path, copy);
  const std::uint64_t first_size = copy.file().size();

  const Connection database = copy.connect();
  tap.follow_newest_cache(std::bind_front(&ReferenceLog::fetched, &log));
  copy.on_read = std::bind_front(&ReferenceLog::was_read, &log);
  copy.on_write = std::bind_front(&ReferenceLog::look_for_change, &log);
  try {
    database.execute("PRAGMA cache_size=" + std::to_string(cache_size));  // and reads the schema
  } catch (const InputError& error) {
    throw InputError("cannot read the database " + path + ": " + error.what());
  }
  const std::uint64_t schema_references = log.total();

  SqliteRecording recording;
  TraceBuilder builder;
  const auto after_statement = [&] {
    if (sqlite3_get_autocommit(database.get()) != 0) log.release(builder);
    recording.misses += take_misses(database);
    ++recording.statements;
  };
  recording.trace = builder.build([&] {
    try {
      sql.run(database, after_statement);
      database.check(sqlite3_db_cacheflush(database.get()));  // a transaction may still be open
    } catch (const InputError&) {
      copy.throw_if_failed();
      throw;
    }
    tap.throw_if_failed();
    if (log.total() == schema_references) {
      throw InputError(sql.name() + " touches no page of " + path);
    }
    log.release(builder);
  });
  recording.trace.name = sql.name();
  recording.trace.facts.page_size = tap.page_size();
  recording.new_pages = (std::max(copy.file().size(), first_size) - first_size) / tap.page_size();
  return recording;
}

}  // namespace poolbench
