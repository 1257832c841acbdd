#include "replay/kernels/passes.hpp"

#include <cstring>
#include <map>

#include "base/sorting.hpp"
#include "os/interrupt.hpp"
#include "replay/kernels/chunks_in_order.hpp"

namespace poolbench {
namespace {

static_assert(kChunkEvents <= kLongestKernelBatch);

KernelPlan plan_for(const Cell& cell) {
  return {cell.trace->distinct_pages(),
          {cell.plan({}).frames},
          cell.policy->arguments,
          cell.trace->references};
}

// A kernel knows nothing of pins, deletes, tables or victims, and its time is not the policy's.
const KernelEntry* kernel_for(const Cell& cell, const Settings& settings) {
  const Trace& trace = *cell.trace;
  const auto found = Kernels::all().find(cell.policy->entry->description.name);
  const bool needs_pool = settings.forces_pool || settings.engine != Engine::kSim ||
                          settings.page_table != PageTableKind::kFlat || settings.repeats > 1 ||
                          settings.breaks_down() || trace.pins + trace.deletes != 0 ||
                          trace.distinct_pages() > kMostKernelPages;
  if (needs_pool || found == Kernels::all().end()) return nullptr;
  return found->second.accepts(plan_for(cell)) ? &found->second : nullptr;
}

using SizeCounts = std::array<std::uint64_t, kLanes>;

void add_bits(SizeCounts& counts, std::span<const SizeBits> bits, std::size_t sizes) {
  constexpr std::uint64_t kLowBits = 0x0101'0101'0101'0101;
  constexpr std::size_t kStretch = 8 * 31;  // so that the bytes' sum fits a byte
  for (std::size_t size = 0; size < sizes; ++size) {
    std::size_t at = 0;
    for (; at + kStretch <= bits.size(); at += kStretch) {
      std::uint64_t sums = 0;
#pragma GCC unroll 31
      for (std::size_t next = at; next < at + kStretch; next += 8) {
        std::uint64_t eight = 0;
        std::memcpy(&eight, &bits[next], sizeof eight);
        sums += eight >> size & kLowBits;
      }
      counts[size] += sums * kLowBits >> 56U;
    }
    for (; at < bits.size(); ++at) counts[size] += static_cast<unsigned>(bits[at]) >> size & 1U;
  }
}

// Feeds a kernel the trace, and works out the pool's counters from its misses alone.
//
// A miss loads a clean page, so the first write after it begins a dirty stay. Each such stay has
// ended in a dirty eviction, unless its page is still resident.
class KernelRun {
 public:
  KernelRun(const KernelPass& pass, const Trace& trace, const Events& events, Progress& progress)
      : pass_(pass),
        progress_(progress),
        kernel_(pass.kernel->make(pass.plan)),
        dirty_(trace.writes != 0 ? trace.distinct_pages() : 0),
        missed_(std::min<std::size_t>(trace.references, kChunkEvents) + kKernelLookahead),
        chunks_(events, missed_.size(), pass.has_spare_thread) {}

  void feed(std::uint64_t references) {
    while (references != 0 && (rest_.size() != 0 || chunks_.has_next())) {
      throw_if_interrupted();
      if (rest_.size() == 0) rest_ = chunks_.next();
      const Batch batch = rest_.slice(0, std::min<std::uint64_t>(references, rest_.size()));
      rest_ = rest_.slice(batch.size(), rest_.size() - batch.size());
      kernel_->replay(batch, missed_.data());
      add_bits(misses_, {missed_.data(), batch.size()}, pass_.plan.sizes.size());
      if (!dirty_.empty()) begin_dirty_stays(batch);
      references -= batch.size();
      references_ += batch.size();
      progress_.advance(batch.size() * pass_.cells.size());
    }
  }

  [[nodiscard]] std::uint64_t references() const { return references_; }
  [[nodiscard]] const SizeCounts& misses() const { return misses_; }

  /// So far, at each size. `flushes` is the dirty pages that are resident.
  [[nodiscard]] std::vector<Counters> counters() const {
    std::vector<SizeBits> held;
    for (std::uint32_t page = 0; page < dirty_.size(); ++page) {
      if (dirty_[page] == SizeBits{}) continue;
      held.push_back(static_cast<SizeBits>(static_cast<unsigned>(dirty_[page]) &
                                           static_cast<unsigned>(kernel_->holders(PageId{page}))));
    }
    SizeCounts dirty{};
    add_bits(dirty, held, pass_.plan.sizes.size());
    std::vector<Counters> all;
    for (const std::uint64_t frames : pass_.plan.sizes) {
      const std::size_t at = all.size();
      all.push_back({references_ - misses_[at], misses_[at],
                     misses_[at] - std::min(misses_[at], frames), dirty_stays_[at] - dirty[at],
                     dirty[at]});
    }
    return all;
  }

 private:
  // Leaves in missed_ the sizes at which each reference began one.
  void begin_dirty_stays(const Batch batch) {
    SizeBits* const dirty = dirty_.data();
    SizeBits* const missed = missed_.data();
    for (std::size_t at = 0; at < batch.size(); ++at) {
      SizeBits& own = dirty[index(batch.pages[at])];
      const unsigned kept = static_cast<unsigned>(own) & ~static_cast<unsigned>(missed[at]);
      const unsigned written = -static_cast<unsigned>(batch.kind(at).is_write());
      own = static_cast<SizeBits>(kept | written);
      missed[at] = static_cast<SizeBits>(written & ~kept);
    }
    add_bits(dirty_stays_, {missed, batch.size()}, pass_.plan.sizes.size());
  }

  const KernelPass& pass_;
  Progress& progress_;
  std::unique_ptr<Kernel> kernel_;
  FlatArray<SizeBits> dirty_;  // empty if the trace has no writes
  std::vector<SizeBits> missed_;
  ChunksInOrder chunks_;
  Batch rest_;
  std::uint64_t references_ = 0;
  SizeCounts misses_{};
  SizeCounts dirty_stays_{};
};

// The pass keeps its smaller sizes, and the result gets the others.
KernelPass split_off(KernelPass& pass, const std::vector<Cell>& cells) {
  KernelPass larger = pass;
  const std::uint32_t middle = pass.plan.sizes[pass.plan.sizes.size() / 2];
  const auto keep = [&](KernelPass& part, bool is_larger) {
    const auto is_other = [&](std::uint32_t frames) { return (frames >= middle) != is_larger; };
    std::erase_if(part.plan.sizes, is_other);
    std::erase_if(part.cells, [&](std::size_t at) { return is_other(cells[at].plan({}).frames); });
  };
  keep(pass, false);
  keep(larger, true);
  return larger;
}

}  // namespace

std::vector<KernelPass> take_kernel_passes(const std::vector<Cell>& cells, const Settings& settings,
                                           std::vector<std::size_t>& numbers) {
  // Hints may depend on a cell's size, seed and noise, so a cell that takes them stands alone.
  using Key =
      std::tuple<const Trace*, const KernelEntry*, Arguments::Values, std::uint64_t, const Cell*>;
  std::map<Key, std::size_t> latest;
  std::vector<KernelPass> passes;
  std::vector<std::size_t> by_size = numbers;
  sort_by(by_size, [&](std::size_t at) { return cells[at].frames; });
  for (const std::size_t at : by_size) {
    const Cell& cell = cells[at];
    const KernelEntry* kernel = kernel_for(cell, settings);
    if (kernel == nullptr) continue;
    const Key key(cell.trace, kernel, cell.policy->arguments.values(), cell.warmup,
                  cell.policy->entry->description.uses_hints ? &cell : nullptr);
    std::size_t& place = latest.try_emplace(key, passes.size()).first->second;
    const std::uint32_t frames = cell.plan({}).frames;
    if (place < passes.size() && passes[place].plan.sizes.back() != frames) {
      std::vector<std::uint32_t>& sizes = passes[place].plan.sizes;
      if (sizes.size() == kernel->most_sizes) {
        place = passes.size();
      } else {
        sizes.push_back(frames);
      }
    }
    if (place == passes.size()) passes.push_back({kernel, plan_for(cell)});
    passes[place].cells.push_back(at);
  }
  std::erase_if(numbers,
                [&](std::size_t at) { return kernel_for(cells[at], settings) != nullptr; });
  for (std::size_t at = 0; at < passes.size(); ++at) {
    while (passes.size() + numbers.size() < settings.threads && passes[at].plan.sizes.size() > 1) {
      passes.push_back(split_off(passes[at], cells));
    }
  }
  for (KernelPass& pass : passes) {
    pass.has_spare_thread = 2 * passes.size() + numbers.size() <= settings.threads;
  }
  return passes;
}

std::vector<Measurement> count_pass(const KernelPass& pass, const std::vector<Cell>& cells,
                                    const Settings& settings, const Events& events,
                                    Progress& progress) {
  const Cell& first = cells[pass.cells.front()];
  KernelRun run(pass, *first.trace, events, progress);
  run.feed(first.warmup);
  std::vector<Counters> at_start = run.counters();
  std::vector<Measurement> by_size(pass.plan.sizes.size(), {.counted_by = CountedBy::kKernel});
  const Stopwatch stopwatch;
  while (run.references() < first.trace->references) {
    const std::uint64_t before = run.references();
    const SizeCounts misses = run.misses();
    run.feed(settings.has_series ? first.interval(settings) : UINT64_MAX);
    const std::uint64_t step = run.references() - before;
    for (std::size_t at = 0; settings.has_series && at < by_size.size(); ++at) {
      by_size[at].hit_ratios.push_back(series_ratio(step - (run.misses()[at] - misses[at]), step));
    }
  }
  const std::vector<Counters> at_end = run.counters();
  for (std::size_t at = 0; at < by_size.size(); ++at) {
    at_start[at].flushes = 0;
    by_size[at].counters = at_end[at] - at_start[at];
    by_size[at].seconds = {stopwatch.seconds()};
  }
  std::vector<Measurement> measurements;
  for (const std::size_t at : pass.cells) {
    const auto size = std::ranges::find(pass.plan.sizes, cells[at].plan({}).frames);
    measurements.push_back(by_size[size - pass.plan.sizes.begin()]);
  }
  return measurements;
}

}  // namespace poolbench
