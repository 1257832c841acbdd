#include "record/sqlite/sqlite_recording.hpp"

#include "record/sqlite/cache_tap.hpp"
#include "record/sqlite/free_page_watch.hpp"
#include "record/sqlite/reference_log.hpp"
#include "record/sqlite/scratch_database.hpp"
#include "record/sqlite/survey_schedule.hpp"
#include "trace/engine_profile.hpp"

namespace poolbench {
namespace {

struct SqliteObserver final : CacheTap::Listener {
  ReferenceLog log;
  PageOwners owners;
  FreePageWatch free_pages{owners};
  std::uint64_t held_fetches = 0;

  void fetched(std::uint32_t page, std::span<const std::byte> bytes, bool was_held) override {
    log.fetched(page, bytes, was_held);
    free_pages.fetched(page, bytes, was_held);
    owners.referenced(page);
    held_fetches += was_held ? 1 : 0;
  }
  void looked_up(std::uint32_t page, std::span<const std::byte> bytes) override {
    log.looked_up(page, bytes);
  }
  void moved(std::uint32_t from, std::uint32_t to) override {
    owners.freed(from);
    owners.freed(to);
  }
  void was_read(std::uint32_t page, std::span<const std::byte> bytes) {
    log.was_read(page, bytes);
    free_pages.was_read(page, bytes);
  }
};

// Reads one of SQLite's counters and resets it, since it has only 32 bits.
std::uint64_t take_count(const Connection& database, int counter) {
  int count = 0;
  int unused = 0;
  sqlite3_db_status(database.get(), counter, &count, &unused, 1);
  return static_cast<unsigned>(count);
}

}  // namespace

SqliteRecording record_sqlite(const std::string& path, const SqlScript& sql,
                              std::uint64_t cache_size) {
  SqliteObserver observer;
  CacheTap tap;
  ScratchDatabase copy;
  copy_database(path, copy);
  SurveySchedule surveys(observer.owners, copy);

  const Connection database = copy.connect();
  tap.follow_newest_cache(observer);
  copy.on_read = std::bind_front(&SqliteObserver::was_read, &observer);
  copy.on_write = std::bind_front(&ReferenceLog::was_written, &observer.log);
  try {
    database.execute("PRAGMA cache_size=" + std::to_string(cache_size));  // and reads the schema
  } catch (const InputError& error) {
    throw InputError("cannot read the database " + path + ": " + error.what());
  }
  const std::uint64_t schema_references = observer.log.total();

  SqliteRecording recording;
  std::uint64_t misses = 0;
  const auto before = [&](const std::string& verb) {
    surveys.before_statement(database, verb, observer.log.total());
  };
  const auto after = [&](const std::string& verb) {
    if (sqlite3_get_autocommit(database.get()) != 0) observer.log.release();
    surveys.after_statement(database, verb);
    recording.hits += take_count(database, SQLITE_DBSTATUS_CACHE_HIT);
    misses += take_count(database, SQLITE_DBSTATUS_CACHE_MISS);
    ++recording.statements;
  };
  try {
    sql.run(database, before, after);
    database.check(sqlite3_db_cacheflush(database.get()));  // a transaction may still be open
  } catch (const InputError&) {
    copy.throw_if_failed();
    throw;
  }
  tap.throw_if_failed();
  tap.stop_following();
  copy.on_read = copy.on_write = {};
  if (observer.log.total() == schema_references) {
    throw InputError(sql.name() + " touches no page of " + path);
  }
  surveys.finish(database);

  recording.trace = observer.log.finish();
  recording.trace.name = sql.name();
  recording.remade_pages = observer.held_fetches - recording.hits;
  recording.why_no_tables = surveys.failure();
  Facts& facts = recording.trace.facts;
  facts.page_size = tap.page_size();
  facts.engine = sqlite_profile().name;
  facts.engine_version = sqlite3_libversion();
  facts.frames = cache_size;
  facts.engine_misses = misses;
  facts.new_pages = observer.log.total() - observer.held_fetches - misses;
  if (surveys.failure().empty()) {
    facts.tables = observer.owners.tables();
    const PageKeys keys = recording.trace.keys.load();
    for_each_event(recording.trace.events, [&](PageId page, EventKind) {
      if (observer.owners.is_reused(keys[page])) ++recording.references_without_table;
    });
  }
  return recording;
}

}  // namespace poolbench
