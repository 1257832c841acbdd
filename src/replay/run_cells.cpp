#include "replay/run_cells.hpp"

#include <fmt/format.h>

#include <numeric>

#include "output/text_table.hpp"
#include "replay/interrupt.hpp"
#include "replay/measure.hpp"
#include "replay/parallel.hpp"
#include "replay/tally.hpp"

namespace poolbench {
namespace {

void add_repeat(Measurement& total, const Measurement& repeat) {
  if (total.counters != repeat.counters) {
    throw PolicyError("is not deterministic: a repeat gave other counts");
  }
  total.seconds.push_back(repeat.seconds.front());
  if (!total.disk || !repeat.disk) return;
  total.disk->hits += repeat.disk->hits;
  total.disk->clean_misses += repeat.disk->clean_misses;
  total.disk->dirty_misses += repeat.disk->dirty_misses;
}

std::uint64_t total_events(const std::vector<Cell>& cells) {
  return std::accumulate(
      cells.begin(), cells.end(), std::uint64_t{0},
      [](std::uint64_t sum, const Cell& cell) { return sum + cell.trace->event_count(); });
}

class CellRunner {
 public:
  CellRunner(const std::vector<Cell>& cells, const Settings& settings)
      : cells_(cells),
        settings_(settings),
        outcomes_(cells.size()),
        progress_("replaying " + counted(cells.size(), "cell"),
                  total_events(cells) * (settings.repeats + (breaks_down() ? 1 : 0))) {}

  std::vector<Outcome> run() {
    // On disk a trace's cells share a data file, so they are repeated before the next trace.
    const bool on_disk = settings_.engine == Engine::kDisk;
    for (std::size_t first = 0, end = 0; first < cells_.size(); first = end) {
      while (end < cells_.size() && (!on_disk || cells_[end].trace == cells_[first].trace)) ++end;
      for (std::uint32_t repeat = 0; repeat < settings_.repeats; ++repeat) {
        run_in_parallel(end - first, on_disk ? 1 : settings_.threads, [&](std::size_t at) {
          run_once(cells_[first + at], outcomes_[first + at]);
        });
      }
      file_.reset();
    }
    for (Outcome& outcome : outcomes_) {
      if (outcome.measurement && outcome.measurement->seconds.size() < settings_.repeats) {
        outcome = {};
      }
    }
    return std::move(outcomes_);
  }

 private:
  [[nodiscard]] bool breaks_down() const { return settings_.by_table || settings_.by_page; }

  void run_once(const Cell& cell, Outcome& outcome) {
    if (!outcome.error.empty() || was_interrupted()) return;
    const auto fail = [&](std::string_view cause) {
      outcome = {.error = fmt::format("{}: {}", cell.policy->spec, cause)};
      if (file_) file_.reset();  // its pages are in doubt
    };
    try {
      if (settings_.engine == Engine::kDisk && !file_) {
        file_ = std::make_unique<DataFile>(settings_, cell.trace->distinct_pages(),
                                           cell.trace->page_size());
      }
      const Events events = events_.of(cell, settings_);
      Measurement result = measure(cell, settings_, events, file_.get(), progress_);
      if (outcome.measurement) {
        add_repeat(*outcome.measurement, result);
      } else {
        if (breaks_down()) add_breakdowns(result, cell, settings_, events, progress_);
        outcome.measurement = std::move(result);
      }
    } catch (const Interrupted&) {
      return;
    } catch (const std::bad_alloc&) {
      fail("out of memory; try fewer frames or threads");
    } catch (const PoolFullError& error) {
      fail(error.what());
      outcome.was_pool_full = true;
    } catch (const std::exception& error) {
      fail(error.what());
    } catch (...) {
      fail("threw something that is not a std::exception");
    }
  }

  const std::vector<Cell>& cells_;
  const Settings& settings_;
  std::vector<Outcome> outcomes_;
  Progress progress_;
  CellEvents events_;
  std::unique_ptr<DataFile> file_;
};

}  // namespace

std::vector<Outcome> run_cells(const std::vector<Cell>& cells, const Settings& settings) {
  return CellRunner(cells, settings).run();
}

}  // namespace poolbench
