#include "experiment/experiment.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <cmath>

#include "base/spec.hpp"
#include "base/wording.hpp"
#include "experiment/policies.hpp"
#include "os/console.hpp"
#include "poolbench/error.hpp"
#include "poolbench/types.hpp"
#include "replay/hints.hpp"
#include "trace/tables_of_pages.hpp"

namespace poolbench {
namespace {

// Small enough for a slow disk, and each made to show one classic result at 100 frames.
const Words kClassicWorkloads{"flood:hot=80:pages=1000:scan=200:lookups=300:refs=8k",
                              "loop:pages=130:refs=8k", "burst:hot=80:cold=2000:refs=12k",
                              "zipf:pages=1000:writes=0.1:refs=8k"};

// With enough traces, each goes whole to one shard. With fewer, each has several shards to
// itself, and deals its cells among them.
class ShardRule {
 public:
  ShardRule(const Shard& shard, std::uint64_t traces) : shard_(shard), traces_(traces) {}

  [[nodiscard]] bool has_trace(std::uint64_t trace) const {
    return trace % shard_.count == shard_.index % traces_;
  }
  /// For a cell of a trace that the shard has.
  [[nodiscard]] bool has_cell(std::uint64_t cell) const {
    const std::uint64_t sharers = (shard_.count - shard_.index % traces_ - 1) / traces_ + 1;
    return cell % sharers == shard_.index / traces_;
  }

 private:
  Shard shard_;
  std::uint64_t traces_;
};

}  // namespace

void Experiment::fill_in_inputs() {
  const bool is_classic = sources.empty();
  for (const std::string& spec : is_classic ? kClassicWorkloads : Words{}) {
    sources.push_back({TraceSource::Kind::kWorkload, spec});
  }
  if (policies.empty()) {
    policies = with_plugin_policies(is_classic ? "lru,lru-k,lru-k:crp=10,love-hate,opt"
                                               : kDefaultPolicies);
  }
}

void Experiment::check_size() const {
  constexpr double kMostCells = 1e6;
  double cells = 1;
  for (const std::size_t count : {sources.size(), policies.size(), frames.size(),
                                  hint_noises.size(), seeds.size(), loads.size()}) {
    cells *= static_cast<double>(std::max<std::size_t>(count, 1));
  }
  if (cells > kMostCells) throw InputError("an experiment may have at most 1,000,000 cells");
}

std::string Experiment::id() const {
  std::string text;
  const auto add = [&](const auto&... values) { ((text += fmt::format("{}\n", values)), ...); };
  for (const TraceSource& source : sources) add(static_cast<int>(source.kind), source.name);
  for (const PolicyChoice& policy : policies) add(policy.spec);
  for (const Amount& size : frames) add(size.value, size.is_share, size.is_bytes);
  for (const double noise : hint_noises) add("noise", noise);
  for (const std::optional<Load>& load : loads) {
    if (load)
      add("load", load->clients, static_cast<int>(load->latching), load->cleaners, load->rate);
  }
  add(warmup.value, warmup.is_share, lower(reading.format), reading.columns, reading.writes,
      reading.skipped_lines, reading.selection.skip, reading.selection.limit,
      reading.selection.page_size.value_or(0), static_cast<int>(settings.engine),
      settings.is_direct, static_cast<int>(settings.page_table), static_cast<int>(settings.hints),
      fmt::format("{}", fmt::join(seeds, ",")), settings.write_cost, settings.interval,
      settings.repeats, settings.by[kByTable], settings.by[kByPage]);
  for (const Breakdown later : {kByReuse, kByTime, kByRange}) {
    if (settings.by[later]) add(kBreakdownNames[later]);
  }
  return fmt::format("{:016x}", XXH3_64bits(text.data(), text.size()));
}

Trace Experiment::load(const TraceSource& source, std::uint64_t seed) const {
  constexpr std::uint64_t kMostIntervals = 100'000;
  Trace trace = load_trace(source, reading, seed);
  note_omissions(trace);
  note_slow_read(source, reading, trace);
  if (settings.hints == HintSource::kScan) trace.scan_digest = digest_of_scan_hints(trace);
  if (warmup.of(trace.references) >= trace.references) {
    throw InputError(fmt::format("{}: a warm-up of {} leaves none of its {} to count", trace.name,
                                 with_commas(warmup.of(trace.references)),
                                 counted(trace.references, "reference")));
  }
  for (const Amount& size : frames) {
    const std::uint32_t count = frames_of(size, trace);  // a bad size is refused before any work
    if (count == frames_of({size.value, size.is_share, size.at_least, size.is_bytes}, trace))
      continue;
    print_note(fmt::format("{}: {} is read as {} reads it: {}", trace.name, size.text,
                           trace.facts.profile().title, counted(count, "frame")));
  }
  if (source.kind == TraceSource::Kind::kFile && !trace.facts.page_size &&
      (allows_for_start || std::ranges::any_of(frames, &Amount::is_bytes))) {
    print_note(fmt::format("{}: sizes in bytes assume pages of {} bytes (--page-size changes that)",
                           trace.name, trace.page_size()));
  }
  if (settings.interval != 0 && trace.references / settings.interval > kMostIntervals) {
    throw InputError(fmt::format("{}: --interval {} makes a series of over {} steps", trace.name,
                                 settings.interval, with_commas(kMostIntervals)));
  }
  for (const PolicyChoice& policy : policies) {
    if (policy.entry->description.reads_future && trace.references > UINT32_MAX) {
      throw InputError(trace.name + ": " + policy.spec + " takes at most 2^32 - 1 references");
    }
  }
  if (trace.facts.profile().may_start_warm && !allows_for_start &&
      warmup.of(trace.references) == 0) {
    print_note(trace.name +
               ": a replay starts with an empty pool; if the server was warm, give --warmup, or "
               "see 'advise'");
  }
  if (settings.by[kByTable] && !TablesOfPages(trace).are_named()) {
    print_note(trace.name.substr(0, 200) +
               ": it names no tables or volumes, so --by table has one row");
  }
  const auto is_love_hate = [](const PolicyChoice& policy) { return policy.spec == "love-hate"; };
  if (is_all_loved(trace, settings.hints) && hint_noises == std::vector<double>{0} &&
      std::any_of(policies.begin(), policies.end(), is_love_hate)) {
    print_note(trace.name.substr(0, 200) +
               ": with no hints, love-hate is LRU; try --hints scan or --hints oracle");
  }
  return trace;
}

std::vector<const Trace*> Experiment::load_seeds(const TraceSource& source,
                                                 std::deque<Trace>& traces) const {
  std::vector<const Trace*> loaded;
  for (const std::uint64_t seed : seeds) {
    if (loaded.empty() || source.kind == TraceSource::Kind::kWorkload)
      traces.push_back(load(source, seed));
    loaded.push_back(&traces.back());
  }
  return loaded;
}

std::vector<Cell> Experiment::cells_of(const Trace& trace, std::uint64_t seed,
                                       const std::vector<Amount>& sizes,
                                       std::uint64_t first_index) const {
  std::vector<Cell> cells;
  for (const PolicyChoice& policy : policies) {
    for (const Amount& size : sizes) {
      const std::uint32_t count = frames_of(size, trace);
      for (const double noise : hint_noises) {
        for (const std::optional<Load>& load : loads) {
          cells.push_back({.trace = &trace,
                           .policy = &policy,
                           .frames = count,
                           .warmup = warmup.of(trace.references),
                           .hint_noise = noise,
                           .seed = seed,
                           .index = first_index++,
                           .size = size.text,
                           .load = load});
        }
      }
    }
  }
  return cells;
}

std::vector<Cell> Experiment::load_shard(std::deque<Trace>& traces) const {
  const ShardRule rule(shard, sources.size());
  std::vector<Cell> cells;
  for (std::size_t source = 0; source < sources.size(); ++source) {
    if (!rule.has_trace(source)) continue;
    const std::uint64_t first = source * cells_per_trace();
    std::uint64_t next = first;
    auto seed = seeds.begin();
    for (const Trace* trace : load_seeds(sources[source], traces)) {
      for (const Cell& cell : cells_of(*trace, *seed++, frames, next)) {
        if (rule.has_cell(next++ - first)) cells.push_back(cell);
      }
    }
  }
  return cells;
}

std::uint32_t frames_of(const Amount& size, std::uint64_t pages, std::uint64_t page_size,
                        const EngineProfile& engine) {
  if (!size.is_bytes) return std::min<std::uint64_t>(size.of(pages), kMaxFrames);
  if (size.is_negative && engine.bytes_beside_page == 0) refuse_frames(in_quotes(size.text));
  const double bytes =
      engine.has_binary_units ? std::max(size.binary_bytes, size.value) : size.value;
  const std::uint64_t frame_size = page_size + (size.is_negative ? engine.bytes_beside_page : 0);
  const double frames = std::floor(bytes / static_cast<double>(frame_size));
  if (frames >= 1 && frames <= kMaxFrames) return static_cast<std::uint32_t>(frames);
  refuse_frames(number_text(bytes) + " bytes, with pages of " + std::to_string(page_size));
}

std::uint32_t frames_of(const Amount& size, const Trace& trace) {
  return frames_of(size, trace.distinct_pages(), trace.page_size(), trace.facts.profile());
}

void refuse_frames(const std::string& given) {
  throw InputError(
      "--frames takes 1 to " + std::to_string(kMaxFrames) +
      " frames, as a count (64k), a range (3-5), bytes (128MiB) or a share of the pages (10%, at "
      "most 1000%); not " +
      given);
}

}  // namespace poolbench
