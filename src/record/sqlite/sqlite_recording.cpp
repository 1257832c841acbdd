#include "record/sqlite/sqlite_recording.hpp"

#include <fmt/format.h>
#include <set>

#include "record/sqlite/cache_tap.hpp"
#include "record/sqlite/free_page_watch.hpp"
#include "record/sqlite/reference_log.hpp"
#include "record/sqlite/scratch_database.hpp"
#include "record/sqlite/survey_schedule.hpp"
#include "trace/engine_profile.hpp"

namespace poolbench {
namespace {

// Reads one of SQLite's counters and resets it, since it has only 32 bits.
std::uint64_t take_count(sqlite3* database, int counter) {
  int count = 0;
  int unused = 0;
  sqlite3_db_status(database, counter, &count, &unused, 1);
  return static_cast<unsigned>(count);
}

struct SqliteObserver final : CacheTap::Listener {
  sqlite3* database = nullptr;
  ReferenceLog log;
  PageOwners owners;
  FreePageWatch free_pages{owners};
  std::uint64_t held_fetches = 0;
  std::uint64_t hits = 0;
  std::uint64_t misses = 0;
  std::uint64_t overflow_misses = 0;
  std::uint64_t bypass_reads = 0;
  bool is_in_statement = false;       // so that a survey's reads are not counted
  bool is_fetch_open = false;         // SQLite has yet to be asked what became of it
  std::span<const std::byte> latest;  // the page that was last fetched or looked up

  // A fetch that SQLite counts as neither a hit nor a miss made its page anew. Its counters also
  // cover temporary tables, so they are read between any two fetches.
  void before_fetch() override {
    const bool has_hit = take_count(database, SQLITE_DBSTATUS_CACHE_HIT) != 0;
    const bool has_missed = take_count(database, SQLITE_DBSTATUS_CACHE_MISS) != 0;
    if (!std::exchange(is_fetch_open, false)) return;
    hits += has_hit ? 1 : 0;
    misses += has_missed ? 1 : 0;
    if (!has_hit && !has_missed) log.mark_new();
  }
  void fetched(std::uint32_t page, std::span<const std::byte> bytes, bool was_held) override {
    log.fetched(page, bytes, was_held);
    free_pages.fetched(page, bytes, was_held);
    owners.referenced(page);
    held_fetches += was_held ? 1 : 0;
    is_fetch_open = true;
    latest = bytes;
  }
  void looked_up(std::uint32_t page, std::span<const std::byte> bytes) override {
    log.looked_up(page, bytes);
    latest = bytes;
  }
  void moved(std::uint32_t from, std::uint32_t to) override {
    owners.freed(from);
    owners.freed(to);
  }
  void was_read(std::uint32_t page, std::span<const std::byte> bytes, bool is_log) {
    const bool is_into_cache = bytes.data() == latest.data();
    if (is_in_statement && !is_into_cache && page != 1 && !is_log) ++bypass_reads;
    if (bytes.size() != latest.size()) return;
    // Only a page of a B-tree begins with a type, which is never 0.
    if (is_fetch_open && is_into_cache && bytes[0] == std::byte{0}) ++overflow_misses;
    log.was_read(page, bytes);
    free_pages.was_read(page, bytes);
  }
};

// SQLite's cache is an LRU only while few of its pages are changed, and not yet committed.
class TransactionSizes {
 public:
  void was_written(std::uint32_t page) { written_.insert(page); }
  void end(std::uint64_t references_so_far, std::uint64_t frames) {
    if (4 * written_.size() > frames) references_in_large_ += references_so_far - references_;
    references_ = references_so_far;
    written_.clear();
  }
  [[nodiscard]] bool are_mostly_small() const { return 4 * references_in_large_ <= references_; }

 private:
  std::set<std::uint32_t> written_;
  std::uint64_t references_ = 0;
  std::uint64_t references_in_large_ = 0;
};

Words doubts_about(const SqliteObserver& observer, const TransactionSizes& transactions) {
  constexpr int kFirstToBypass = 3'045'000;
  Words doubts;
  if (!transactions.are_mostly_small()) {
    doubts.emplace_back(
        "Its transactions each change much of the cache, and SQLite then evicts in another order "
        "than LRU.");
  }
  if (sqlite3_libversion_number() < kFirstToBypass &&
      10 * observer.overflow_misses > observer.misses) {
    doubts.push_back(
        fmt::format("SQLite {} ran it, and cached its large values, which releases from 3.45 read "
                    "past the cache; "
                    "record with your program's own library in LD_LIBRARY_PATH.",
                    sqlite3_libversion()));
  }
  return doubts;
}

}  // namespace

SqliteRecording record_sqlite(const std::string& path, const SqlScript& sql,
                              std::int64_t cache_size) {
  SqliteObserver observer;
  TransactionSizes transactions;
  CacheTap tap;
  ScratchDatabase copy;
  copy_database(path, copy);
  const std::uint64_t data_bytes = copy.file().size();
  SurveySchedule surveys(observer.owners, copy);

  const Connection database = copy.connect();
  observer.database = database.get();
  tap.follow_newest_cache(observer);
  copy.page_size = tap.page_size();
  copy.on_read = std::bind_front(&SqliteObserver::was_read, &observer);
  copy.on_write = [&](std::uint32_t page, std::span<const std::byte> bytes, bool /*is_log*/) {
    observer.log.was_written(page, bytes);
    transactions.was_written(page);
  };
  try {
    database.execute("PRAGMA cache_size=" + std::to_string(cache_size));  // and reads the schema
  } catch (const InputError& error) {
    throw InputError("cannot read the database " + path + ": " + error.what());
  }
  const std::uint64_t schema_references = observer.log.total();

  SqliteRecording recording;
  const auto before = [&](const std::string& verb) {
    surveys.before_statement(database, verb, observer.log.total());
    observer.is_in_statement = true;
  };
  const auto after = [&](const std::string& verb) {
    observer.is_in_statement = false;
    observer.before_fetch();
    if (sqlite3_get_autocommit(database.get()) != 0) {
      observer.log.release();
      transactions.end(observer.log.total(), tap.frames());
    }
    surveys.after_statement(database, verb);
    ++recording.statements;
  };
  try {
    sql.run(database, before, after);
    database.check(sqlite3_db_cacheflush(database.get()));  // a transaction may still be open
  } catch (const InputError&) {
    copy.throw_if_failed();
    throw;
  }
  transactions.end(observer.log.total(), tap.frames());
  tap.throw_if_failed();
  tap.stop_following();
  copy.on_read = copy.on_write = {};
  if (observer.log.total() == schema_references) {
    throw InputError(sql.name() + " touches no page of " + path);
  }
  surveys.finish(database);

  recording.trace = observer.log.finish();
  recording.trace.name = sql.name();
  recording.hits = observer.hits;
  recording.remade_pages = observer.held_fetches - recording.hits;
  recording.why_no_tables = surveys.failure();
  Facts& facts = recording.trace.facts;
  facts.page_size = tap.page_size();
  facts.engine = sqlite_profile().name;
  facts.engine_version = sqlite3_libversion();
  facts.frames = std::max<std::uint64_t>(tap.frames(), 1);
  facts.data_bytes = data_bytes;
  facts.engine_misses = observer.misses;
  facts.new_pages = observer.log.total() - observer.held_fetches - observer.misses;
  if (observer.bypass_reads != 0) facts.bypass_reads = observer.bypass_reads;
  facts.doubts = doubts_about(observer, transactions);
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
