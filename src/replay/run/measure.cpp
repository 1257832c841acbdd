#include "replay/run/measure.hpp"

#include <fmt/format.h>

#include "os/interrupt.hpp"
#include "pool/plugin_loader.hpp"
#include "replay/disk/disk_pool.hpp"
#include "replay/hints.hpp"

namespace poolbench {
namespace {

// Feeds a pool the trace, a given number of references at a time.
class Feeder {
 public:
  Feeder(const Trace& trace, const Events& events, Replayer& pool, std::size_t largest_batch,
         Progress& progress)
      : events_(events),
        pool_(pool),
        progress_(progress),
        largest_batch_(largest_batch),
        has_only_references_(trace.event_count() == trace.references) {}

  /// Also takes the events that follow the last of those references.
  void feed(std::uint64_t references) {
    while (rest_.size() != 0 || next_chunk_ < events_.chunks()) {
      if (rest_.size() == 0) rest_ = reader_.read(events_, next_chunk_++);
      const std::size_t count = take(references);
      if (count == 0) return;
      throw_if_interrupted();
      pool_.replay(rest_.slice(0, count));
      rest_ = rest_.slice(count, rest_.size() - count);
      progress_.advance(count);
    }
  }

 private:
  std::size_t take(std::uint64_t& references) const {
    const std::size_t most = std::min(rest_.size(), largest_batch_);
    std::size_t count = has_only_references_ ? std::min<std::uint64_t>(most, references) : 0;
    references -= count;
    for (; count < most && (references != 0 || !rest_.kind(count).is_reference()); ++count) {
      references -= rest_.kind(count).is_reference() ? 1 : 0;
    }
    return count;
  }

  const Events& events_;
  Replayer& pool_;
  Progress& progress_;
  std::size_t largest_batch_;
  bool has_only_references_;
  ChunkReader reader_;
  std::size_t next_chunk_ = 0;
  Batch rest_;
};

Measurement replay_cell(const Cell& cell, const Settings& settings, const Events& events,
                        Replayer& pool, DiskPool* disk, Progress& progress) {
  constexpr std::size_t kDiskBatch = 256;  // so that an interrupt is soon noticed
  const std::uint64_t counted = cell.trace->references - cell.warmup;
  Measurement result;
  const std::uint64_t interval = cell.interval(settings);

  Feeder feeder(*cell.trace, events, pool, disk != nullptr ? kDiskBatch : kChunkEvents, progress);
  feeder.feed(cell.warmup);
  const Counters at_start = pool.counters();
  if (disk != nullptr) disk->start_measuring();
  const Stopwatch stopwatch;
  if (!settings.has_series) feeder.feed(counted);
  for (std::uint64_t done = 0; settings.has_series && done < counted; done += interval) {
    const Counters before = pool.counters();
    feeder.feed(interval);
    const Counters step = pool.counters() - before;
    result.hit_ratios.push_back(series_ratio(step.hits, step.references()));
  }
  pool.flush_all();
  result.seconds = {stopwatch.seconds()};
  result.counters = pool.counters() - at_start;
  if (disk != nullptr) result.disk = disk->measurement();
  return result;
}

}  // namespace

// With several clients a policy meets pins and deletes on any trace: clients pin pages at the same
// time, and a page that finds no frame is deleted again.
std::string lack_for(const Trace& trace, const PolicyEntry& policy, std::uint32_t clients) {
  const PythonTraits* traits = python_traits(policy);
  if (traits == nullptr) return "";
  const std::string source = clients > 1 ? "several clients make them" : "this trace has them";
  if ((clients > 1 || trace.pins != 0) && !traits->handles_pins) {
    return "does not handle pins, and " + source +
           "; make evict() pass over each frame for "
           "which self.frames.pinned(frame) is true, and set handles_pins = True in the class";
  }
  if ((clients > 1 || trace.deletes != 0) && !traits->handles_deletes) {
    return "does not handle deletes, and " + source +
           "; add remove(self, frame), which forgets the frame";
  }
  return "";
}

CellEvents::Derived& CellEvents::derived_from(const Trace& trace) {
  const Lock lock(mutex_);
  return derived_[&trace];
}

const TraceShape& CellEvents::shape_of(const Trace& trace, const Settings& settings) {
  Derived& derived = derived_from(trace);
  const Lock lock(derived.mutex);
  if (!derived.shape) derived.shape.emplace(trace, settings.by, settings.threads);
  return *derived.shape;
}

Events CellEvents::of(const Cell& cell, const Settings& settings) {
  const PolicyEntry& policy = *cell.policy->entry;
  const std::string lack = lack_for(*cell.trace, policy, cell.load.value_or(Load{}).clients);
  if (!lack.empty()) throw PolicyError(lack);
  Derived& derived = derived_from(*cell.trace);
  Events events = cell.trace->events;
  if (policy.description.reads_future) {
    const Lock lock(derived.mutex);
    if (!derived.with_future) derived.with_future = with_next_uses(*cell.trace);
    events = *derived.with_future;
  }
  if (!policy.description.uses_hints) {
    // A plugin that does not declare hints gets none, or its results would not say that it had
    // help.
    if (!policy.is_builtin()) events.kinds = hinted_kinds(cell, HintSource::kNone);
    return events;
  }
  if (settings.hints == HintSource::kScan) {
    const Lock lock(derived.mutex);
    if (!derived.scan_kinds) derived.scan_kinds = hinted_kinds(cell, HintSource::kScan);
    events.kinds = *derived.scan_kinds;
  } else {
    events.kinds = hinted_kinds(cell, settings.hints);
  }
  events.kinds = noisy_kinds(events, cell.hint_noise, cell.seed);
  events.ring_rule = cell.ring_rule();
  if (settings.hints != HintSource::kTrace) events.rings = {};
  return events;
}

Measurement measure(const Cell& cell, const Settings& settings, const Events& events,
                    DataFile* file, Progress& progress) {
  if (cell.load) {
    Measurement result = measure_under_load(cell, settings, events, *file, progress);
    if (!cell.load->varies()) return result;
    Cell alone = cell;
    alone.load.reset();
    Progress unshown("", 0);
    unshown.silence();
    result.load->misses_in_order =
        measure(alone, settings, events, nullptr, unshown).counters.misses;
    return result;
  }
  const auto disk = file != nullptr ? std::make_unique<DiskPool>(cell, settings, *file) : nullptr;
  const auto sim = file == nullptr ? make_simulator(*cell.policy, cell.plan(settings)) : nullptr;
  Replayer& pool = disk ? static_cast<Replayer&>(*disk) : *sim;
  try {
    return replay_cell(cell, settings, events, pool, disk.get(), progress);
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    const std::uint64_t done = disk ? disk->references_done() : pool.counters().references();
    const std::string message = done == cell.trace->references
                                    ? fmt::format("after the last reference: {}", error.what())
                                    : fmt::format("at reference {}: {}", done + 1, error.what());
    if (dynamic_cast<const PoolFullError*>(&error) != nullptr) throw PoolFullError(message);
    throw Error(message);
  }
}

}  // namespace poolbench
