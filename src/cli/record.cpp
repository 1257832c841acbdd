#include <fmt/format.h>

#include <filesystem>

#include "cli/amounts.hpp"
#include "cli/trace_options.hpp"
#include "output/console.hpp"
#include "output/text_table.hpp"
#include "record/page_owners.hpp"
#include "record/sqlite_recording.hpp"

namespace poolbench {
namespace {

void note_new_pages(const SqliteRecording& recording) {
  const std::uint64_t uncached = recording.trace.facts.new_pages.value_or(0);
  if (uncached + recording.remade_pages == 0) return;
  print_note(fmt::format(
      "it also had {} and {}, which it did not read; the {} not in its cache miss in a replay",
      counted(recording.hits, "hit"), counted(uncached + recording.remade_pages, "new page"),
      with_commas(uncached)));
}

void note_tables(const SqliteRecording& recording) {
  if (!recording.why_no_tables.empty()) {
    print_note("warning: the trace names no tables, since dbstat failed: " +
               printable(recording.why_no_tables));
  } else if (recording.references_without_table != 0) {
    print_note(fmt::format("pages that were freed or changed tables are listed as {}: {}",
                           PageOwners::kReused,
                           counted(recording.references_without_table, "reference")));
  }
}

class RecordCommand final : public Command {
 public:
  Options options() override {
    Options all{
        {"ENGINE", &engine_, "", "The kind of database", {"sqlite"}, true},
        {"DB", &database_, "FILE", "The database; the SQL runs on a private copy", {}, true},
        {"SQL", &sql_, "FILE", "An SQL file, - for standard input, or statements", {}, true},
        {"--cache-size", &cache_size_, "N", "SQLite's cache in pages, for its own miss count"}};
    destination_.add_to(all);
    return all;
  }

  int execute(Options& /*parsed*/) override {
    const std::uint64_t cache_size = parse_count("--cache-size", cache_size_, 1, 1e9);
    // A log or journal is as much the database as its file is.
    std::error_code absent;
    const std::string target = std::filesystem::canonical(database_, absent);
    destination_.check({database_, target + "-wal", target + "-shm", target + "-journal", sql_});

    const SqliteRecording recording = record_sqlite(database_, SqlScript(sql_), cache_size);
    const Trace& trace = recording.trace;
    destination_.write(trace);
    print_note(fmt::format("recorded {}: {}, {}, {} of {} bytes",
                           counted(recording.statements, "statement"),
                           counted(trace.references, "reference"), counted(trace.writes, "write"),
                           counted(trace.distinct_pages(), "page"), trace.page_size()));
    print_note(fmt::format("SQLite's own misses, with a cache of {}: {}",
                           counted(cache_size, "page"), with_commas(*trace.facts.engine_misses)));
    note_new_pages(recording);
    note_tables(recording);
    return kExitSuccess;
  }

 private:
  std::string engine_;
  std::string database_;
  std::string sql_;
  std::string cache_size_ = "500";
  TraceDestination destination_;
};

[[maybe_unused]] const bool kRecordAdded = add_command<RecordCommand>(
    "record", "Run SQL on a copy of a database, and write its page references as a trace",
    {"record sqlite shop.db day.sql -o day.trace.zst",
     "record sqlite shop.db \"SELECT count(*) FROM orders\" -o -"});

}  // namespace
}  // namespace poolbench
