#include "replay/disk_checks.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <map>
#include <set>

#include "output/console.hpp"
#include "output/progress.hpp"
#include "output/text_table.hpp"
#include "pool/page_buffer.hpp"
#include "replay/data_file.hpp"
#include "replay/machine.hpp"

namespace poolbench {
namespace {

void check_frames_fit(const Cell& cell, const Settings& settings) {
  rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &limit);
  const std::uint64_t memory = std::min<std::uint64_t>(physical_memory(), limit.rlim_cur);
  const std::uint64_t needed = cell.plan(settings).frames * cell.trace->page_size();
  if (needed <= memory) return;
  throw InputError(fmt::format(
      "{} need {} of memory, and there is {}; use fewer frames, smaller pages or --engine sim",
      counted(cell.plan(settings).frames, "frame"), bytes_text(static_cast<double>(needed)),
      bytes_text(static_cast<double>(memory))));
}

void note_indirect_io(const Settings& settings, std::size_t page_size) try {
  const auto trial =
      FileStorage::temporary(settings.data_directory, {page_size, settings.is_direct});
  if (trial->is_memory_backed()) {
    print_note(settings.data_directory +
               " is memory-backed, so I/O is buffered and latency is not a device's; choose "
               "another --data-dir");
  } else if (settings.is_direct && !trial->is_direct()) {
    print_note(fmt::format(
        "{} refuses O_DIRECT for pages of {} bytes, so I/O is buffered and latency may be the page "
        "cache's; choose another --data-dir or --page-size",
        settings.data_directory, page_size));
  }
} catch (const IoError& error) {
  throw InputError(error.what() + std::string("; choose another --data-dir"));
}

// LRU's page I/O for each event, judged by the start of the trace.
double io_per_event(const Cell& cell) {
  constexpr std::size_t kChunksToTry = 32;
  const std::unique_ptr<Simulator> lru = make_simulator(choose_policy("lru"), cell.plan({}));
  ChunkReader reader;
  for (std::size_t chunk = 0; chunk < std::min(kChunksToTry, cell.trace->events.chunks());
       ++chunk) {
    lru->replay(reader.read(cell.trace->events, chunk));
  }
  const Counters counters = lru->counters();
  return static_cast<double>(counters.misses + counters.dirty_evictions) /
         static_cast<double>(counters.references());
}

double seconds_per_read(const Settings& settings, std::size_t page_size) {
  constexpr std::uint32_t kBytesToTry = 4U << 20U;
  const auto pages = static_cast<std::uint32_t>(kBytesToTry / page_size + 1);
  DataFile file(settings, pages, page_size);
  const PageBuffer buffer(1, page_size);
  Latencies reads;
  for (std::uint32_t step = 0; step < 32; ++step) {
    reads.add(nanoseconds_of([&] { file.read(PageId{step * 97 % pages}, buffer.pages(0)); }));
  }
  return static_cast<double>(reads.quantile(500)) / 1e9;
}

void note_long_work(const std::vector<Cell>& cells, const Settings& settings) try {
  constexpr double kMinute = 60;
  constexpr double kSecondsPerHit = 1e-7;
  constexpr double kSlowestRead = 1e-2;
  std::map<std::pair<const Trace*, std::uint32_t>, double> io_rates;
  double events = 0;
  double transfers = 0;
  for (const Cell& cell : cells) {
    const auto [rate, is_new] = io_rates.try_emplace({cell.trace, cell.frames});
    if (is_new) rate->second = io_per_event(cell);
    const double replayed = static_cast<double>(cell.trace->references) * settings.repeats;
    events += replayed;
    transfers += replayed * rate->second;
  }
  if (events * kSecondsPerHit + transfers * kSlowestRead < kMinute) return;
  const double seconds = events * kSecondsPerHit +
                         transfers * seconds_per_read(settings, cells.front().trace->page_size());
  if (seconds < kMinute) return;
  print_note("on disk this will take roughly " + duration_text(seconds) +
             "; --engine sim gives the same counts far sooner, without latencies");
} catch (const Error&) {
  // Only an estimate is lost. The cells meet the same fault, and report it.
}

}  // namespace

void check_disk_cells(const std::vector<Cell>& cells, const Settings& settings) {
  std::set<std::size_t> page_sizes;
  for (const Cell& cell : cells) {
    check_frames_fit(cell, settings);
    page_sizes.insert(cell.trace->page_size());
  }
  for (const std::size_t page_size : page_sizes) note_indirect_io(settings, page_size);
  note_long_work(cells, settings);
}

}  // namespace poolbench
