// Follows two pools through one trace, side by side.
#include <numeric>

#include "replay/why/difference_rows.hpp"
#include "replay/why/paired_replays.hpp"
#include "trace/tables_of_pages.hpp"

namespace poolbench {
namespace {

class UseMedian {
 public:
  void add(std::uint16_t uses, std::uint64_t weight) { weights_[uses] += weight; }
  [[nodiscard]] std::uint64_t value() const {
    const std::uint64_t total = std::accumulate(weights_.begin(), weights_.end(), std::uint64_t{0});
    std::uint64_t uses = 0;
    for (std::uint64_t below = weights_[0]; 2 * below < total;) below += weights_[++uses];
    return uses;
  }

 private:
  std::array<std::uint64_t, PageHabits::kMostUses + 1> weights_{};
};

struct Duelist {
  PoolContent content;
  WhySide figures{};
  std::array<std::uint64_t, kLastUses> idle_time{};
  UseMedian uses_when_hit{};
  UseMedian uses_when_idle{};
  Latencies loop_distances{};
};

class Duel {
 public:
  Duel(const Cell& cell, const TraceShape& shape, const FlatArray<std::uint32_t>& ranks)
      : cell_(cell),
        ranges_(*shape.ranges),
        habits_(*cell.trace, cell.frames, shape.distances, ranks),
        classes_(cell.frames),
        phases_(*cell.trace, cell.warmup, 20),
        tables_(*cell.trace),
        map_(cell, habits_, ranges_.references()),
        pages_(ranks.size(), Standing{}),
        sides_{Duelist{PoolContent(cell.plan({}).frames)},
               Duelist{PoolContent(cell.plan({}).frames)}} {
    for (std::uint32_t page = 0; page < ranks.size(); ++page) {
      pages_[page].table = tables_.of(PageId{page});
      pages_[page].range = static_cast<std::uint8_t>(ranges_.row_of(ranks[page]));
      pages_[page].band = map_.band_of(ranks[page]);
    }
  }

  void take(const Batch& batch, std::span<const std::uint32_t> distances, const FramePair& frames) {
    constexpr std::size_t kLookahead = 12;
    for (std::size_t at = 0; at < batch.size(); ++at) {
      if (at + 2 * kLookahead < batch.size()) {
        prefetch(batch.pages[at + kLookahead]);
#pragma GCC unroll 2
        for (std::size_t side = 0; side < 2; ++side) {
          sides_[side].content.prefetch(frames[side][at + 2 * kLookahead]);
          prefetch(sides_[side].content.page_in(frames[side][at + kLookahead]));
        }
      }
      const EventKind kind = batch.kind(at);
      time_ += kind.is_reference() ? 1 : 0;
      std::array<bool, 2> missed{};
#pragma GCC unroll 2
      for (std::size_t side = 0; side < 2; ++side) {
        const PoolContent::Change change =
            sides_[side].content.take(batch.pages[at], kind, frames[side][at]);
        missed[side] = change.is_miss;
        if (change.gone != kNoPage) let_go(sides_[side], change.gone);
      }
      if (kind.is_reference()) reference(batch.pages[at], distances[at], missed);
    }
  }

  Why finish() {
    ++time_;
    for (Duelist& side : sides_) {
      for (const PoolContent::Slot& slot : side.content.slots()) {
        if (slot.page != kNoPage) let_go(side, slot.page);
      }
    }
    Why why{figures_of(sides_[0]), figures_of(sides_[1]), loop_references_};
    for (const auto& part :
         {telling_run(kByReuse, classes_, by_reuse_), telling_run(kByTime, phases_, by_time_),
          telling_run(kByRange, ranges_, by_range_), telling_tables(tables_.names(), by_table_)}) {
      if (part) why.parts.push_back(*part);
    }
    map_.describe(why);
    return why;
  }

 private:
  struct Standing {
    std::uint64_t alone_since = 0;  // 0 while both pools hold it
    std::uint32_t table = 0;
    std::uint8_t range = 0;
    std::uint8_t band = 0;
  };

  void prefetch(PageId page) const {
    habits_.prefetch(page);
    prefetch_element(pages_, index(page));
  }

  void let_go(Duelist& side, PageId page) {
    const std::uint64_t since = std::exchange(pages_[index(page)].alone_since, time_);
    if (since == 0 || time_ <= cell_.warmup) return;
    const std::uint64_t idle = time_ - std::max(since, cell_.warmup + 1);
    side.idle_time[habits_.of(page).last_use] += idle;
    side.uses_when_idle.add(habits_.of(page).uses, idle);
  }

  void reference(PageId page, std::uint32_t distance, std::array<bool, 2> missed) {
    const PageHabits::Habit before = habits_.of(page);
    const bool is_in_loop = habits_.reference(page, distance, static_cast<std::uint32_t>(time_));
    Standing& standing = pages_[index(page)];
    standing.alone_since = 0;
    if (time_ <= cell_.warmup) return;
    const auto who = static_cast<WhoMissed::Who>(2 * missed[0] + missed[1]);
    ++by_reuse_[classes_.row_of(distance)].counts[who];
    ++by_time_[phases_.row_at(time_)].counts[who];
    ++by_range_[standing.range].counts[who];
    ++by_table_[standing.table].counts[who];
    map_.add(time_, standing.band, who);
    loop_references_ += is_in_loop;
#pragma GCC unroll 2
    for (std::size_t side = 0; side < 2; ++side) {
      sides_[side].figures.misses += missed[side];
      sides_[side].figures.loop_hits += is_in_loop && !missed[side];
    }
    if (missed[0] == missed[1]) return;
    Duelist& keeper = sides_[missed[0] ? 1 : 0];
    ++keeper.figures.only_hits;
    ++keeper.figures.kept[before.last_use].hits;
    keeper.uses_when_hit.add(before.uses, 1);
    if (is_in_loop) keeper.loop_distances.add(distance);
  }

  [[nodiscard]] WhySide figures_of(const Duelist& side) const {
    WhySide figures = side.figures;
    const double frame_time = static_cast<double>(cell_.frames) *
                              static_cast<double>(cell_.trace->references - cell_.warmup);
    for (std::size_t kind = 0; kind < kLastUses; ++kind) {
      figures.kept[kind].idle_share = static_cast<double>(side.idle_time[kind]) / frame_time;
    }
    figures.only_loop_hits = side.loop_distances.count();
    if (figures.only_loop_hits != 0) {
      figures.loop_distances = {side.loop_distances.quantile(250),
                                side.loop_distances.quantile(750)};
    }
    figures.uses_when_hit = side.uses_when_hit.value();
    figures.uses_when_idle = side.uses_when_idle.value();
    return figures;
  }

  const Cell& cell_;
  const PageRanges& ranges_;
  PageHabits habits_;
  ReuseClasses classes_;
  Phases phases_;
  TablesOfPages tables_;
  MissMap map_;
  FlatArray<Standing> pages_;
  std::array<Duelist, 2> sides_;  // the better, then the worse
  DifferenceRows by_reuse_ = DifferenceRows(classes_.rows.size());
  DifferenceRows by_time_ = DifferenceRows(phases_.rows.size());
  DifferenceRows by_range_ = DifferenceRows(ranges_.rows.size());
  DifferenceRows by_table_ = DifferenceRows(tables_.names().size());
  std::uint64_t time_ = 0;
  std::uint64_t loop_references_ = 0;
};

}  // namespace

Why find_why(const Cell& better, const Cell& worse, const Settings& settings, CellEvents& events,
             const TraceShape& shape) {
  const Trace& trace = *better.trace;
  Progress progress("finding why", trace.event_count());
  PairedReplays replays(better, worse, settings, events);
  FramePair frames;
  Duel duel(better, shape, shape.ranges->ranks());
  ChunkReader reader;
  std::vector<std::uint32_t> distances;
  for (std::size_t chunk = 0; chunk < trace.events.chunks(); ++chunk) {
    throw_if_interrupted();
    replays.next(frames);
    const Batch batch = reader.read(trace.events, chunk);
    duel.take(batch, shape.distances.load(chunk, distances), frames);
    progress.advance(batch.size());
  }
  return duel.finish();
}

}  // namespace poolbench
