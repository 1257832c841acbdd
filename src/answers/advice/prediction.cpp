// Mostly, only a page's first reference depends on what came before the recording. Later ones are
// replayed. For first ones, the recording says which hit in the recorded pool: those hit in any
// larger pool too, and the others miss in any smaller one. What is left open is estimated from a
// replay with a prehistory, and bounded by the room that the pool has.
#include "answers/advice/prediction.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_set>

#include "answers/advice/prehistory.hpp"
#include "replay/run/tally.hpp"

namespace poolbench {
namespace {

// What the trace says of one table.
struct TableHistory {
  std::uint64_t references = 0;
  double old_pages = 0;  // that existed at the start
  double resident = 0;   // of those, whose first reference hit
  double new_pages = 0;  // first references that made the page
  std::uint64_t reads = 0;
  std::uint64_t made = 0;
};

// What a replay says of one table.
struct TableReplay {
  double later_misses = 0;
  double remade = 0;  // of those
  double first_hits = 0;
};
using Replay = std::vector<TableReplay>;

template <class Table, class Number>
double sum_of(const std::vector<Table>& tables, Number Table::*field) {
  return std::accumulate(tables.begin(), tables.end(), 0.0, [&](double sum, const Table& table) {
    return sum + static_cast<double>(table.*field);
  });
}

std::uint64_t as_count(double value) { return std::llround(std::max(value, 0.0)); }

// Which scans and loads overlap decides what they read, and would differ in another run.
double share_of_overlapping_rings(const Trace& trace) {
  std::unordered_set<std::uint32_t> rings;
  std::uint32_t latest = 0;
  bool do_overlap = false;
  double misses = 0;
  double in_rings = 0;
  for_each_event(trace.events, [&](PageId /*page*/, EventKind kind, const RingUse& ring) {
    misses += kind.origin() != Origin::kCached ? 1 : 0;
    if (ring.id == 0) return;
    in_rings += kind.origin() != Origin::kCached ? 1 : 0;
    if (!do_overlap && std::exchange(latest, ring.id) != ring.id) {
      do_overlap = !rings.insert(ring.id).second;
    }
  });
  return do_overlap ? in_rings / std::max(misses, 1.0) : 0;
}

class Predictor {
 public:
  Predictor(const Trace& trace, const TablesOfPages& owners, const PolicyChoice& policy,
            const Settings& settings)
      : trace_(trace),
        owners_(owners),
        policy_(policy),
        settings_(settings),
        tables_(owners.names().size()) {
    std::vector<bool> is_seen(trace.distinct_pages());
    for_each_event(trace.events, [&](PageId page, EventKind kind) {
      if (!kind.is_reference()) return;
      TableHistory& table = tables_[owners.of(page)];
      ++table.references;
      table.reads += kind.origin() == Origin::kRead ? 1 : 0;
      table.made += kind.origin() == Origin::kNew ? 1 : 0;
      if (is_seen[index(page)]) return;
      is_seen[index(page)] = true;
      ++(kind.origin() == Origin::kNew ? table.new_pages : table.old_pages);
      table.resident += kind.origin() == Origin::kCached ? 1 : 0;
    });
    // A trace that marks no read says nothing of them, unless its facts confirm that there was
    // none.
    const Facts& facts = trace.facts;
    knows_origins_ =
        facts.profile().may_start_warm && facts.frames &&
        (facts.estimate || sum_of(tables_, &TableHistory::reads) != 0 || facts.engine_misses == 0U);
    for (TableHistory& table : tables_) table.resident *= knows_origins_ ? 1 : 0;
    if (sum_of(tables_, &TableHistory::made) == 0)
      unmarked_new_pages_ = facts.new_pages.value_or(0);
  }

  Prediction predict(std::vector<std::uint32_t> sizes) {
    const std::size_t asked = sizes.size();
    const auto own =
        static_cast<std::size_t>(std::ranges::find(sizes, recorded_frames()) - sizes.begin());
    if (own == asked && trace_.facts.frames) sizes.push_back(recorded_frames());
    const std::vector<Replay> replays = replay_from_likely_start(sizes, own);

    Prediction result{start_};
    for (const TableHistory& table : tables_)
      result.references_by_table.push_back(table.references);
    result.unseen_pages = unseen_pages(trace_);
    result.unmarked_new_pages = unmarked_new_pages_;
    for (std::size_t at = 0; at < sizes.size(); ++at) {
      result.sizes.push_back(
          estimate(sizes[at], replays[at], replays[std::min(own, sizes.size() - 1)]));
    }
    if (start_ == Start::kWarm && trace_.ring_references != 0) allow_for_rings(result, replays);
    if (trace_.facts.frames) {
      result.model_reads = result.sizes[own].reads;
      result.engine_reads = knows_origins_ && !trace_.facts.estimate
                                ? as_count(sum_of(tables_, &TableHistory::reads))
                                : trace_.facts.engine_misses;
      if (result.engine_reads) *result.engine_reads += trace_.facts.bypass_reads.value_or(0);
    }
    constexpr double kErrorOfOverlap = 0.25;  // real servers were off by up to 18% in all
    result.overlap_error = kErrorOfOverlap * share_of_overlapping_rings(trace_);
    result.sizes.resize(asked);
    for (SizePrediction& size : result.sizes)
      widen_by_model_error(size, result, least_error_at(size.frames));
    return result;
  }

 private:
  [[nodiscard]] std::uint32_t recorded_frames() const {
    return std::clamp<std::uint64_t>(trace_.facts.frames.value_or(0), 1, kMaxFrames);
  }

  std::vector<Replay> replay_from_likely_start(const std::vector<std::uint32_t>& sizes,
                                               std::size_t own) {
    constexpr double kLeastWarmth = 0.25;
    if (knows_origins_) {
      const WarmedTrace warmed = with_prehistory(trace_, owners_, std::ranges::max(sizes));
      std::vector<Replay> replays = replay(warmed.trace, warmed.warmup, sizes);
      const double expected = sum_of(replays[own], &TableReplay::first_hits);
      const bool is_warm = sum_of(tables_, &TableHistory::resident) >= kLeastWarmth * expected;
      start_ = is_warm ? Start::kWarm : Start::kCold;
      if (is_warm) return replays;
    }
    return replay(trace_, 0, sizes);
  }

  // A ring takes its table into a large pool only little by little, so there even later references
  // depend on how long the server has run.
  void allow_for_rings(Prediction& result, const std::vector<Replay>& replays) const {
    std::vector<std::uint32_t> larger;
    for (const SizePrediction& size : result.sizes) {
      if (size.frames > recorded_frames()) larger.push_back(size.frames);
    }
    if (larger.empty()) return;
    const std::vector<Replay> from_empty = replay(trace_, 0, larger);
    for (std::size_t at = 0, next = 0; at < replays.size(); ++at) {
      SizePrediction& size = result.sizes[at];
      if (size.frames <= recorded_frames()) continue;
      const std::uint64_t more = as_count(sum_of(from_empty[next++], &TableReplay::later_misses) -
                                          sum_of(replays[at], &TableReplay::later_misses));
      size.high += more;
      size.unknown_start += more;
    }
  }

  [[nodiscard]] std::vector<Replay> replay(const Trace& trace, std::uint64_t warmup,
                                           const std::vector<std::uint32_t>& sizes) const {
    std::vector<Replay> replays(sizes.size(), Replay(tables_.size()));
    Progress progress("replaying " + trace_.name, trace.event_count() * sizes.size());
    std::vector<Cell> cells;
    cells.reserve(sizes.size());
    for (const std::uint32_t frames : sizes) cells.push_back({&trace, &policy_, frames, warmup});
    tally_cells(cells, settings_, progress, [&](std::size_t at, const FlatArray<PageTally>& pages) {
      for (std::uint32_t page = 0; page < trace_.distinct_pages(); ++page) {
        if (pages[page].references == 0) continue;
        TableReplay& table = replays[at][owners_.of(PageId{page})];
        table.remade += static_cast<double>(pages[page].remade);
        table.later_misses +=
            static_cast<double>(pages[page].misses - (pages[page].missed_first ? 1 : 0));
        table.first_hits += pages[page].missed_first ? 0 : 1;
      }
    });
    return replays;
  }

  // The replay's change from the recorded size, applied to what really happened there.
  [[nodiscard]] double first_hits(const TableHistory& table, double replayed,
                                  double replayed_at_own) const {
    if (start_ != Start::kWarm) return table.resident;
    if (replayed < replayed_at_own) return table.resident * replayed / replayed_at_own;
    const double open = std::max(table.old_pages - replayed_at_own, 1.0);
    return table.resident +
           (table.old_pages - table.resident) * (replayed - replayed_at_own) / open;
  }

  [[nodiscard]] SizePrediction estimate(std::uint32_t frames, const Replay& replay,
                                        const Replay& at_own) const {
    const double resident = sum_of(tables_, &TableHistory::resident);
    const double old_pages = sum_of(tables_, &TableHistory::old_pages);
    const double room = static_cast<double>(frames) - recorded_frames();
    const double fewest_hits = room < 0 ? 0 : resident;
    double most_hits = room < 0 ? std::min<double>(resident, frames) : resident;
    if (room > 0 && start_ == Start::kWarm) most_hits = std::min(old_pages, resident + room);

    std::vector<double> hits;
    for (std::size_t at = 0; at < tables_.size(); ++at) {
      hits.push_back(first_hits(tables_[at], replay[at].first_hits, at_own[at].first_hits));
    }
    const double likely = std::accumulate(hits.begin(), hits.end(), 0.0);
    const double all_hits = std::clamp(likely, fewest_hits, most_hits);
    const double unread =
        sum_of(replay, &TableReplay::remade) + static_cast<double>(unmarked_new_pages_);
    const double worst = sum_of(replay, &TableReplay::later_misses) + old_pages - unread +
                         static_cast<double>(trace_.facts.bypass_reads.value_or(0));
    SizePrediction size{.frames = frames,
                        .reads = as_count(worst - all_hits),
                        .low = as_count(worst - most_hits),
                        .high = as_count(worst - fewest_hits),
                        .unknown_start = as_count(most_hits - fewest_hits)};
    size.new_pages = as_count(unread + sum_of(tables_, &TableHistory::new_pages));
    size.first_reads = std::min(size.reads, as_count(old_pages - all_hits));
    for (std::size_t at = 0; at < tables_.size(); ++at) {
      const double own_hits = hits[at] * std::min(1.0, all_hits / std::max(likely, 1.0));
      size.misses_by_table.push_back(as_count(replay[at].later_misses + tables_[at].old_pages +
                                              tables_[at].new_pages - own_hits));
    }
    return size;
  }

  // An estimate is the further off, the further it is from the pool that was polled.
  [[nodiscard]] double least_error_at(std::uint32_t frames) const {
    if (!trace_.facts.estimate) return 0.02;
    return 0.05 * (1 + std::abs(std::log2(static_cast<double>(frames) / recorded_frames())));
  }

  // No model is its engine. It is off by at least what it is off at the recorded size, and a second
  // run of the workload would differ by chance.
  static void widen_by_model_error(SizePrediction& size, const Prediction& all,
                                   double least_error) {
    if (!all.engine_reads) return;
    const auto real = static_cast<double>(*all.engine_reads);
    const double gap = std::abs(static_cast<double>(all.model_reads) - real);
    const auto margin = [&](std::uint64_t count) {
      const auto reads = static_cast<double>(count);
      return std::max({gap, reads * std::min(gap / std::max(real, 1.0), 1.0),
                       reads * (least_error + all.overlap_error)}) +
             std::sqrt(reads);
    };
    size.low = as_count(static_cast<double>(size.low) - margin(size.low));
    size.high = as_count(static_cast<double>(size.high) + margin(size.high));
  }

  const Trace& trace_;
  const TablesOfPages& owners_;
  const PolicyChoice& policy_;
  const Settings& settings_;
  std::vector<TableHistory> tables_;
  // Whether each reference says if the engine found its page cached, read it, or made it.
  bool knows_origins_ = false;
  std::uint64_t unmarked_new_pages_ = 0;
  Start start_ = Start::kEmpty;
};

}  // namespace

Prediction predict(const Trace& trace, const TablesOfPages& owners, const PolicyChoice& policy,
                   const std::vector<std::uint32_t>& sizes, const Settings& settings) {
  return Predictor(trace, owners, policy, settings).predict(sizes);
}

}  // namespace poolbench
