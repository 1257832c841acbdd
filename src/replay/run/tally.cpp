#include "replay/run/tally.hpp"

#include <exception>

#include "os/forked.hpp"
#include "os/threads.hpp"
#include "pool/plugin_loader.hpp"
#include "replay/run/as_bytes.hpp"
#include "replay/run/measure.hpp"

namespace poolbench {
namespace {

FlatArray<PageTally> tally_pages(const Cell& cell, const Settings& settings, const Events& events,
                                 Progress& progress) {
  PageTallies tallies(cell, true);
  FollowedReplay replay(cell, settings, events);
  std::vector<FrameId> frames;
  for (std::size_t chunk = 0; chunk < events.chunks(); ++chunk) {
    const Batch batch = replay.next(frames);
    tallies.take(batch, frames, [](auto... /*reference*/) {});
    progress.advance(batch.size());
  }
  return tallies.finish();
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

FlatArray<PageTally> PageTallies::finish() {
  for (const PoolContent::Slot& slot : content_.slots()) {
    if (slot.is_dirty) count_write_back(slot.page);
  }
  return std::move(pages_);
}

}  // namespace poolbench
