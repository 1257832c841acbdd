// What a trace knows about itself. In text and CSV each fact is a comment, which a reader that
// does not know it passes over:
//
//     # poolbench.page-size = 16384
//     # poolbench.table = orders 2-15 18
//     # poolbench.table = my%20index 5/16396: 5/16396_fsm:
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/words.hpp"
#include "trace/engine_profile.hpp"

namespace poolbench {

struct PageRange {
  std::uint64_t first;
  std::uint64_t last;
};

/// A table or an index. Facts of one name add up.
struct TableFact {
  std::string name;
  std::vector<PageRange> pages{};  ///< where the trace's pages are numbers
  Words volumes{};                 ///< where they are `volume:block`
};

/// Of a trace that was rebuilt from polls, and so is fit only for sizing a pool.
struct Estimate {
  /// It has one page in this many. Its page size is as many times the engine's, and its frames and
  /// counts as many times less, so that sizes in bytes and ratios hold for both.
  std::uint64_t step = 1;
  std::uint64_t engine_references = 0;
  // The pools that it can speak for.
  std::uint64_t least_frames = 0;
  std::uint64_t most_frames = 0;
  std::string why_no_less{};
};

struct Facts {
  std::optional<std::uint64_t> page_size;
  bool has_named_pages = false;  ///< even those that are all digits, as a hash may be
  std::vector<TableFact> tables;

  // Of the database that it was recorded from.
  std::string engine;  ///< "sqlite"
  std::string engine_version;
  std::optional<std::uint64_t> frames;       ///< in the engine's own pool
  std::optional<std::uint64_t> lost_events;  ///< that the recorder could not keep up with
  std::uint64_t open_streams = 0;  ///< writers that began and never ended, so that it was cut short
  std::optional<std::uint64_t> data_bytes;  ///< the size of its databases
  std::optional<Estimate> estimate;
  Words doubts;  ///< the recorder's reasons why other sizes cannot be predicted

  // Totals, which hold only for the whole recording.
  std::optional<std::uint64_t> engine_misses;  ///< the pages that the engine really read
  std::optional<std::uint64_t> new_pages;      ///< misses in a replay that need no read
  std::optional<std::uint64_t> bypass_reads;   ///< further reads, made past the engine's pool
  std::optional<double> duration;              ///< in seconds

  Words unknown;  ///< the lines of a later release, kept as they are

  [[nodiscard]] EngineProfile profile() const { return engine_profile(engine); }
  /// Takes the line if it is a fact. Those of joined files add up, and must otherwise agree.
  /// Throws InputError with the cause alone.
  bool try_add(std::string_view line);
  void add_lost_events(std::uint64_t count);
  /// For when only a part of the trace is read.
  void forget_totals();
  /// A line for each fact.
  [[nodiscard]] std::string text() const;
};

}  // namespace poolbench
