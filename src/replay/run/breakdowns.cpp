#include "replay/run/breakdowns.hpp"

#include <algorithm>
#include <tuple>

#include "os/threads.hpp"
#include "replay/run/tally.hpp"
#include "trace/tables_of_pages.hpp"

namespace poolbench {
namespace {

void add_tally(Share& share, const PageTally& page) {
  share.references += page.references;
  share.misses += page.misses;
  share.write_backs = share.write_backs.value_or(0) + page.write_backs;
}

std::vector<Share> shares_of_tables(const FlatArray<PageTally>& pages,
                                    const TablesOfPages& owners) {
  std::vector<Share> tables;
  for (const std::string& name : owners.names()) tables.push_back({to_utf8(name)});
  for (std::uint32_t page = 0; page < pages.size(); ++page) {
    add_tally(tables[owners.of(PageId{page})], pages[page]);
  }
  std::erase_if(tables, [](const Share& table) {
    return table.references + table.write_backs.value_or(0) == 0;
  });
  std::ranges::sort(tables, [](const Share& left, const Share& right) {
    return std::tie(right.misses, left.name) < std::tie(left.misses, right.name);
  });
  return tables;
}

std::vector<Share> shares_of_worst_pages(const FlatArray<PageTally>& pages,
                                         const TablesOfPages& owners, const PageKeys& keys) {
  constexpr std::size_t kListedPages = 20;
  std::vector<std::uint32_t> worst;
  for (std::uint32_t page = 0; page < pages.size(); ++page) {
    if (pages[page].misses != 0) worst.push_back(page);
  }
  const auto end = worst.begin() + std::min(kListedPages, worst.size());
  std::partial_sort(worst.begin(), end, worst.end(), [&](std::uint32_t left, std::uint32_t right) {
    return std::tie(pages[right].misses, left) < std::tie(pages[left].misses, right);
  });
  std::vector<Share> shares;
  for (auto page = worst.begin(); page != end; ++page) {
    Share& share = shares.emplace_back(Share{to_utf8(keys.label(PageId{*page}))});
    add_tally(share, pages[*page]);
    if (owners.are_named()) share.table = to_utf8(owners.names()[owners.of(PageId{*page})]);
  }
  return shares;
}

std::vector<Share> empty_shares(const Partition& partition) {
  std::vector<Share> shares(partition.rows.size());
  for (std::size_t row = 0; row < shares.size(); ++row) shares[row].name = partition.name(row, row);
  return shares;
}

std::vector<Share> shares_of_ranges(const FlatArray<PageTally>& pages, const PageRanges& ranges) {
  std::vector<Share> shares = empty_shares(ranges);
  const FlatArray<std::uint32_t> ranks = ranges.ranks();
  for (std::size_t page = 0; page < pages.size(); ++page) {
    add_tally(shares[ranges.row_of(ranks[page])], pages[page]);
  }
  return shares;
}

}  // namespace

TraceShape::TraceShape(const Trace& trace, const EachBreakdown<bool>& wanted,
                       std::uint32_t threads) {
  SideTask ranging(
      [&] {
        if (wanted[kByRange]) ranges.emplace(trace);
      },
      threads > 1);
  if (wanted[kByReuse]) distances = reuse_distances(trace);
  ranging.finish();
}

void add_breakdowns(Measurement& measured, const Cell& cell, const Settings& settings,
                    const Events& events, const TraceShape& shape, Progress& progress) {
  const EachBreakdown<bool>& wanted = settings.by;
  const bool wants_pages = wanted[kByTable] || wanted[kByPage] || wanted[kByRange];
  const ReuseClasses classes(cell.frames);
  Phases phases(*cell.trace, cell.warmup);
  std::vector<Share> by_reuse = empty_shares(classes);
  std::vector<Share> by_time = empty_shares(phases);
  PageTallies tallies(cell, wants_pages);
  std::vector<std::uint32_t> buffer;
  FollowedReplay replay(cell, settings, events);
  std::vector<FrameId> frames;
  const auto count = [](Share& share, bool is_miss) {
    ++share.references;
    share.misses += is_miss;
  };
  for (std::size_t chunk = 0; chunk < events.chunks(); ++chunk) {
    const Batch batch = replay.next(frames);
    const std::span<const std::uint32_t> distances = shape.distances.load(chunk, buffer);
    tallies.take(batch, frames, [&](std::size_t at, std::uint64_t time, bool is_miss) {
      if (!distances.empty()) count(by_reuse[classes.row_of(distances[at])], is_miss);
      count(by_time[phases.row_at(time)], is_miss);
    });
    progress.advance(batch.size());
  }
  const FlatArray<PageTally> pages = tallies.finish();
  const Counters& counters = measured.counters;
  if (tallies.misses() != counters.misses ||
      tallies.write_backs() != counters.dirty_evictions + counters.flushes) {
    throw PolicyError("is not deterministic: the replay for --by gave other counts");
  }
  if (wanted[kByReuse]) measured.by[kByReuse] = by_reuse;
  if (wanted[kByTime]) measured.by[kByTime] = by_time;
  if (wanted[kByRange]) measured.by[kByRange] = shares_of_ranges(pages, *shape.ranges);
  if (!wanted[kByTable] && !wanted[kByPage]) return;
  const PageKeys keys = cell.trace->keys.load();
  const TablesOfPages owners(*cell.trace, keys);
  if (wanted[kByTable]) measured.by[kByTable] = shares_of_tables(pages, owners);
  if (wanted[kByPage]) measured.by[kByPage] = shares_of_worst_pages(pages, owners, keys);
}

}  // namespace poolbench
