#include <fmt/format.h>

#include <array>
#include <charconv>
#include <filesystem>

#include "base/wording.hpp"
#include "cli/amounts.hpp"
#include "cli/trace_options.hpp"
#include "os/console.hpp"
#include "record/postgres/recording.hpp"
#include "record/sqlite/page_owners.hpp"
#include "record/sqlite/sqlite_recording.hpp"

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

const Words kRecordedEngines{sqlite_profile().name, postgres_profile().name};

double parse_duration(const std::string& text) {
  constexpr std::array<std::pair<std::string_view, double>, 6> kUnits{
      {{"ms", 0.001}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"", 1}}};
  double number = 0;
  const char* end = text.data() + text.size();
  const char* rest = std::from_chars(text.data(), end, number, std::chars_format::fixed).ptr;
  for (const auto& [unit, seconds] : kUnits) {
    if (trim({rest, end}) == unit && number > 0 && number < 1e9) return number * seconds;
  }
  throw InputError("--duration takes a time such as 30s, 10m or 2h, not " + in_quotes(text));
}

class RecordCommand final : public Command {
 public:
  Options options() override {
    Options all{
        {"ENGINE", &engine_, "", "The kind of database", kRecordedEngines, true},
        {"DB",
         &database_,
         "FILE",
         "sqlite: the database; the SQL runs on a private copy. postgres: a conninfo",
         {},
         true},
        {"SQL", &sql_, "FILE", "sqlite: an SQL file, - for standard input, or statements"},
        {"--cache-size", &cache_size_, "N",
         "sqlite: its PRAGMA cache_size: pages, or -N for N KiB"},
        {"--via",
         &via_,
         "",
         "postgres: probes see every reference, and need root on the server's machine; sql polls "
         "any server, for an estimate",
         {"probes", "sql"}},
        {"--budget", &budget_, "SHARE",
         "With --via sql: how much of one of the server's cores the polls may take"},
        {"--duration", &duration_, "TIME",
         "postgres: as in 30s, 10m or 2h. Ctrl-C ends it too, as does the end of a command that is "
         "given after --"}};
    destination_.add_to(all);
    return all;
  }

  Words take_raw_arguments(Words arguments) override {
    const auto dashes = std::find(arguments.begin(), arguments.end(), "--");
    const auto engine = std::find_first_of(arguments.begin(), dashes, kRecordedEngines.begin(),
                                           kRecordedEngines.end(), equals_ignoring_case);
    if (dashes == arguments.end() || engine == dashes || lower(*engine) != postgres_profile().name)
      return arguments;
    command_.assign(dashes + 1, arguments.end());
    if (command_.empty()) throw InputError("no command follows --");
    return {arguments.begin(), dashes};
  }

  int execute(Options& parsed) override {
    const bool is_postgres = engine_ == postgres_profile().name;
    for (const std::string& foreign :
         is_postgres ? Words{"cache-size"} : Words{"duration", "via", "budget"}) {
      if (find_option(parsed, foreign)->places.empty()) continue;
      throw InputError(fmt::format("--{} does not apply to {}", foreign, engine_));
    }
    if (via_ != "sql" && !find_option(parsed, "budget")->places.empty()) {
      throw InputError("--budget goes only with --via sql");
    }
    return is_postgres ? execute_postgres() : execute_sqlite();
  }

 private:
  int execute_postgres() {
    // It is not repeated, as it may be the part of a conninfo that holds a password.
    if (!sql_.empty()) {
      throw InputError(
          "a word follows the conninfo; put the conninfo in quotes, and a command after --");
    }
    const postgres::RecordingPlan plan{
        database_, destination_.text_path(),
        duration_.empty() ? std::nullopt : std::optional(parse_duration(duration_)), command_,
        parse_share("--budget", budget_)};
    if (plan.budget == 0) throw InputError("--budget must be above 0");
    try {
      (via_ == "sql" ? postgres::record_by_polls : postgres::record_by_probes)(plan);
    } catch (const postgres::ProbesUnusable& error) {
      throw InputError(std::string(error.what()) +
                       ".\n  Or add --via sql, which needs only a role in pg_monitor and the "
                       "extension pg_buffercache, and gives an estimate for sizing");
    }
    return kExitSuccess;
  }

  int execute_sqlite() {
    if (sql_.empty()) throw InputError("SQL is required; see --help");
    const bool is_kibibytes = cache_size_.starts_with('-');
    const auto cache_size = (is_kibibytes ? -1 : 1) *
                            static_cast<std::int64_t>(parse_count(
                                "--cache-size", cache_size_.substr(is_kibibytes ? 1 : 0), 1, 1e9));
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
                           counted(*trace.facts.frames, "page"),
                           with_commas(*trace.facts.engine_misses)));
    if (const auto bypassing = trace.facts.bypass_reads) {
      print_note("it read " + counted(*bypassing, "more page") + " of large values past its cache");
    }
    for (const std::string& doubt : trace.facts.doubts) print_note("warning: " + doubt);
    note_new_pages(recording);
    note_tables(recording);
    return kExitSuccess;
  }

  std::string engine_;
  std::string database_;
  std::string sql_;
  std::string cache_size_ = "-2000";  // SQLite's own default
  std::string via_ = "probes";
  std::string budget_ = "2%";
  std::string duration_;
  Words command_;
  TraceDestination destination_;
};

[[maybe_unused]] const bool kRecordAdded = add_command<RecordCommand>(
    "record", "Write the page references of SQLite or a running PostgreSQL as a trace",
    {"record sqlite shop.db day.sql -o day.trace.zst",
     "record sqlite shop.db \"SELECT count(*) FROM orders\" -o -",
     "record postgres \"host=db dbname=shop\" --via sql -o day.trace.zst --duration 30m",
     "record postgres dbname=shop -o day.trace.zst --duration 10m",
     "record postgres dbname=shop -o test.trace.zst -- pgbench -T 60 shop"});

}  // namespace
}  // namespace poolbench
