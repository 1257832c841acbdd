#include "replay/run/tally.hpp"

#include <algorithm>
#include <exception>
#include <tuple>

#include "os/forked.hpp"
#include "os/interrupt.hpp"
#include "os/threads.hpp"
#include "pool/plugin_loader.hpp"
#include "replay/run/as_bytes.hpp"
#include "replay/run/measure.hpp"
#include "trace/tables_of_pages.hpp"

namespace poolbench {
namespace {

void add_tally(Share& share, const PageTally& page) {
  share.references += page.references;
  share.misses += page.misses;
  share.write_backs += page.write_backs;
}

std::vector<Share> shares_of_tables(const FlatArray<PageTally>& pages,
                                    const TablesOfPages& owners) {
  std::vector<Share> tables;
  for (const std::string& name : owners.names()) tables.push_back({to_utf8(name)});
  for (std::uint32_t page = 0; page < pages.size(); ++page) {
    add_tally(tables[owners.of(PageId{page})], pages[page]);
  }
  std::erase_if(tables,
                [](const Share& table) { return table.references + table.write_backs == 0; });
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

FlatArray<PageTally> tally_pages(const Cell& cell, const Settings& settings, const Events& events,
                                 Progress& progress) {
  const std::unique_ptr<Simulator> pool = make_simulator(*cell.policy, cell.plan(settings));
  FlatArray<PageTally> pages(cell.trace->distinct_pages());
  FlatArray<PageId> page_in(pool->frames().size(), kNoPage);
  std::uint64_t time = 0;
  std::uint64_t dirty_evictions = 0;
  ChunkReader reader;
  for (std::size_t chunk = 0; chunk < events.chunks(); ++chunk) {
    throw_if_interrupted();
    const Batch batch = reader.read(events, chunk);
    for (std::size_t at = 0; at < batch.size(); ++at) {
      const PageId page = batch.pages[at];
      const bool misses = pool->frame_of(page) == kNoFrame;
      try {
        pool->replay(batch.slice(at, 1));
      } catch (const PolicyError& error) {
        throw PolicyError("at reference " + std::to_string(time + 1) + ": " + error.what());
      }
      if (!batch.kind(at).is_reference()) continue;
      const bool counts = ++time > cell.warmup;
      PageTally& tally = pages[index(page)];
      if (counts && tally.references++ == 0) tally.missed_first = misses;
      if (!misses) continue;
      const PageId victim = std::exchange(page_in[index(pool->frame_of(page))], page);
      const std::uint64_t before = std::exchange(dirty_evictions, pool->counters().dirty_evictions);
      if (!counts) continue;
      ++tally.misses;
      if (tally.references > 1 && batch.kind(at).origin() == Origin::kNew) ++tally.remade;
      if (dirty_evictions != before) ++pages[index(victim)].write_backs;
    }
    progress.advance(batch.size());
  }
  const FrameView frames = pool->frames();
  for (std::uint32_t at = 0; at < frames.size(); ++at) {
    const PageId page = frames.page(FrameId{at});
    if (page != kNoPage && frames.dirty(FrameId{at})) ++pages[index(page)].write_backs;
  }
  return pages;
}

}  // namespace

void tally_cells(const std::vector<Cell>& cells, const Settings& settings, Progress& progress,
                 const std::function<void(std::size_t, const FlatArray<PageTally>&)>& take) {
  CellEvents events;
  if (python_traits(*cells.at(0).policy->entry) != nullptr) {
    ForkedTasks tasks(settings.threads, &progress);
    for (std::size_t at = 0; at < cells.size(); ++at) {
      const auto work = [&, at, own = events.of(cells[at], settings)] {
        return to_bytes(tally_pages(cells[at], settings, own, progress));
      };
      tasks.start(work, [&, at](const ForkedTasks::Answer& answer) {
        take(at, from_bytes<FlatArray<PageTally>>(answer()));
      });
    }
    return tasks.finish();
  }
  std::vector<std::exception_ptr> failures(cells.size());
  run_in_parallel(cells.size(), settings.threads, [&](std::size_t at) {
    try {
      take(at, tally_pages(cells[at], settings, events.of(cells[at], settings), progress));
    } catch (...) {
      failures[at] = std::current_exception();
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

void add_breakdowns(Measurement& measured, const Cell& cell, const Settings& settings,
                    const Events& events, Progress& progress) {
  const FlatArray<PageTally> pages = tally_pages(cell, settings, events, progress);
  Share total;
  for (const PageTally& page : pages) add_tally(total, page);
  const Counters& counters = measured.counters;
  if (total.misses != counters.misses ||
      total.write_backs != counters.dirty_evictions + counters.flushes) {
    throw PolicyError("is not deterministic: the replay for --by gave other counts");
  }
  const PageKeys keys = cell.trace->keys.load();
  const TablesOfPages owners(*cell.trace, keys);
  if (settings.by_table) measured.by_table = shares_of_tables(pages, owners);
  if (settings.by_page) measured.by_page = shares_of_worst_pages(pages, owners, keys);
}

}  // namespace poolbench
