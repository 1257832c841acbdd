#include "replay/disk/data_file.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "base/wording.hpp"
#include "os/console.hpp"
#include "os/machine.hpp"
#include "os/progress.hpp"
#include "pool/page_buffer.hpp"

namespace poolbench {
namespace {

void check_frames_fit(const Cell& cell, const Settings& settings, const MemoryLimit& limit,
                      bool holds_data_file) {
  const std::uint64_t frames = cell.plan(settings).frames;
  const std::uint64_t pages = frames + (holds_data_file ? cell.trace->distinct_pages() : 0);
  const std::uint64_t needed = pages * cell.trace->page_size();
  if (needed <= limit.left()) return;
  const auto text = [](std::uint64_t bytes) { return bytes_text(static_cast<double>(bytes)); };
  throw InputError(fmt::format(
      "{}{} need {} of memory, and {} of {} leaves {}; use fewer frames, smaller pages{} or "
      "--engine sim",
      counted(frames, "frame"), holds_data_file ? " and the memory-backed data file" : "",
      text(needed), limit.source, text(limit.bytes), text(limit.left()),
      holds_data_file ? ", another --data-dir" : ""));
}

double seconds_per_read(const Settings& settings, std::size_t page_size) {
  constexpr std::uint32_t kBytesToTry = 1U << 20U;
  const auto pages = static_cast<std::uint32_t>(kBytesToTry / page_size + 1);
  DataFile file(settings, pages, page_size);
  const PageBuffer buffer(1, page_size);
  Latencies reads;
  for (std::uint32_t step = 0; step < 32; ++step) {
    reads.add(nanoseconds_of([&] { file.read(PageId{step * 97 % pages}, buffer.pages(0)); }));
  }
  return static_cast<double>(reads.quantile(500)) / 1e9;
}

// Finds a RAM disk, or a file system that grants O_DIRECT and caches all the same. On a slow
// machine even a cached read takes as long as a good device's, so a direct read is compared with
// one.
bool is_memory_speed(double direct_seconds, Settings settings) {
  constexpr double kFastestDevice = 4e-6;
  constexpr double kSlowestCache = 20e-6;
  settings.is_direct = false;
  return direct_seconds < kFastestDevice ||
         (direct_seconds < kSlowestCache &&
          direct_seconds < 2 * seconds_per_read(settings, kDefaultPageSize));
}

bool reads_as_fast_as_memory(const Settings& settings) try {
  const double seconds = seconds_per_read(settings, kDefaultPageSize);
  if (!is_memory_speed(seconds, settings)) return false;
  print_note(fmt::format(
      "{} answers a direct read in {}, so it counts as memory-backed: I/O is buffered and latency "
      "is not a device's; choose another --data-dir",
      settings.data_directory, duration_text(seconds)));
  return true;
} catch (const IoError&) {
  return false;  // the cells meet the same fault, and report it
}

std::unique_ptr<FileStorage> trial_file(const Settings& settings, std::size_t page_size) try {
  return FileStorage::temporary(settings.data_directory, {page_size, settings.is_direct});
} catch (const IoError& error) {
  throw InputError(error.what() + std::string("; choose another --data-dir"));
}

void note_refused_direct_io(const std::vector<Cell>& cells, const Settings& settings) {
  std::set<std::size_t> page_sizes;
  for (const Cell& cell : cells) page_sizes.insert(cell.trace->page_size());
  for (const std::size_t page_size : page_sizes) {
    if (trial_file(settings, page_size)->is_direct()) continue;
    print_note(fmt::format(
        "{} refuses O_DIRECT for pages of {} bytes, so I/O is buffered and latency may be the page "
        "cache's; choose another --data-dir or --page-size",
        settings.data_directory, page_size));
  }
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

void note_long_work(const std::vector<Cell>& cells, const Settings& settings) try {
  constexpr double kMinute = 60;
  constexpr double kSecondsPerHit = 1e-7;
  constexpr double kSlowestRead = 1e-2;
  std::map<std::pair<const Trace*, std::uint32_t>, double> io_rates;
  double events = 0;
  double transfers = 0;
  double paced = 0;
  for (const Cell& cell : cells) {
    const auto [rate, is_new] = io_rates.try_emplace({cell.trace, cell.frames});
    if (is_new) rate->second = io_per_event(cell);
    const double replayed = static_cast<double>(cell.trace->references) * settings.repeats;
    if (cell.load && cell.load->rate != 0) paced += replayed / cell.load->rate;
    if (cell.load && (cell.load->rate != 0 || cell.load->clients > 1)) continue;  // I/O overlaps
    events += replayed;
    transfers += replayed * rate->second;
  }
  if (paced >= kMinute)
    print_note("at that --rate this will take at least " + duration_text(paced));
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

Settings checked_for_disk(const std::vector<Cell>& cells, Settings settings) {
  if (cells.empty()) return settings;
  const auto trial = trial_file(settings, kDefaultPageSize);
  const MemoryLimit resident = resident_limit();
  const MemoryLimit allocated = allocation_limit();
  for (const Cell& cell : cells) {
    check_frames_fit(cell, settings, allocated, false);
    check_frames_fit(cell, settings, resident, trial->is_memory_backed());
  }
  if (trial->is_memory_backed()) {
    print_note(settings.data_directory +
               " is memory-backed, so I/O is buffered and latency is not a device's; choose "
               "another --data-dir");
  } else if (trial->is_direct() && reads_as_fast_as_memory(settings)) {
    settings.is_as_fast_as_memory = true;
  } else if (settings.is_direct) {
    note_refused_direct_io(cells, settings);
  }
  note_long_work(cells, settings);
  return settings;
}

}  // namespace poolbench
