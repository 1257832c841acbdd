#include "replay/run/run_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/sorting.hpp"
#include "base/wording.hpp"
#include "os/forked.hpp"
#include "os/interrupt.hpp"
#include "os/threads.hpp"
#include "pool/plugin_loader.hpp"
#include "replay/kernels/passes.hpp"
#include "replay/run/as_bytes.hpp"
#include "replay/run/breakdowns.hpp"
#include "replay/run/measure.hpp"

namespace poolbench {
namespace {

// Where counts vary, the first repeat's are kept.
void add_repeat(const Cell& cell, Measurement& total, const Measurement& repeat) {
  if (!cell.load.value_or(Load{}).varies() && total.counters != repeat.counters) {
    throw PolicyError("is not deterministic: a repeat gave other counts");
  }
  total.seconds.push_back(repeat.seconds.front());
  if (total.load && repeat.load) total.load->samples.push_back(repeat.load->samples.front());
  if (total.disk && repeat.disk) total.disk->add_latencies(*repeat.disk);
}

std::uint64_t total_events(const std::vector<Cell>& cells) {
  return std::accumulate(
      cells.begin(), cells.end(), std::uint64_t{0},
      [](std::uint64_t sum, const Cell& cell) { return sum + cell.trace->event_count(); });
}

class CellRunner {
 public:
  using Take = std::function<void(std::size_t, const Outcome&)>;

  CellRunner(const std::vector<Cell>& cells, const Settings& settings, const Take& take)
      : cells_(cells),
        settings_(settings),
        take_(take),
        outcomes_(cells.size()),
        progress_("replaying " + counted(cells.size(), "cell"),
                  total_events(cells) * (settings.repeats + (settings.breaks_down() ? 1 : 0))) {}

  void run() {
    // On disk a trace's cells share a data file, so they are repeated before the next trace.
    const bool on_disk = settings_.engine == Engine::kDisk;
    for (std::size_t first = 0, end = 0; first < cells_.size(); first = end) {
      while (end < cells_.size() && (!on_disk || cells_[end].trace == cells_[first].trace)) ++end;
      for (std::uint32_t repeat = 0; repeat < settings_.repeats; ++repeat) {
        run_each_once(first, end, on_disk ? 1 : settings_.threads);
      }
      file_.reset();
    }
  }

 private:
  void run_each_once(std::size_t first, std::size_t end, std::size_t at_once) {
    std::vector<std::size_t> here;
    std::vector<std::size_t> forked;
    for (std::size_t at = first; at < end; ++at) {
      if (!outcomes_[at].error.empty()) continue;
      (python_traits(*cells_[at].policy->entry) != nullptr ? forked : here).push_back(at);
    }
    std::vector<KernelPass> passes = take_kernel_passes(cells_, settings_, here);
    if (at_once > 1) {
      put_longest_first(here);
      put_longest_first(forked);
      const auto length = [this](const KernelPass& pass) {
        return std::pair(cells_[pass.cells.front()].trace->event_count(), pass.plan.sizes.size());
      };
      sort_by(passes, length, SortOrder::kFalling);
    }
    run_in_parallel(here.size() + passes.size(), at_once, [&](std::size_t at) {
      if (at < here.size()) return run_here(cells_[here[at]], outcomes_[here[at]]);
      run_pass(passes[at - here.size()]);
    });
    ForkedTasks tasks(at_once, &progress_);
    for (const std::size_t at : forked) run_forked(cells_[at], outcomes_[at], tasks);
    tasks.finish();
  }

  // So that no core waits while another has only begun a long cell. On one trace, a larger pool
  // takes longer, since it misses the processor's caches more.
  void put_longest_first(std::vector<std::size_t>& numbers) const {
    const auto length = [this](std::size_t at) {
      return std::pair(cells_[at].trace->event_count(), cells_[at].frames);
    };
    sort_by(numbers, length, SortOrder::kFalling);
  }

  void run_here(const Cell& cell, Outcome& outcome) {
    attempt(cell, outcome, [&] {
      const Events events = prepare(cell);
      Measurement result = measure(cell, settings_, events, file_.get(), progress_);
      if (needs_breakdowns(outcome))
        add_breakdowns(result, cell, settings_, events, events_.shape_of(*cell.trace, settings_),
                       progress_);
      keep(cell, outcome, std::move(result));
    });
  }

  void run_pass(const KernelPass& pass) {
    std::vector<Measurement> results;
    for (std::size_t at = 0; at < pass.cells.size(); ++at) {
      const Cell& cell = cells_[pass.cells[at]];
      Outcome& outcome = outcomes_[pass.cells[at]];
      attempt(cell, outcome, [&] {
        if (results.empty())
          results = count_pass(pass, cells_, settings_, prepare(cell), progress_);
        keep(cell, outcome, std::move(results[at]));
      });
    }
  }

  void run_forked(const Cell& cell, Outcome& outcome, ForkedTasks& tasks) {
    tasks.make_room();  // first, since a cell that fails takes the data file with it
    attempt(cell, outcome, [&] {
      const auto work = [this, &cell, &outcome, events = prepare(cell)] {
        const auto timed = [&] {
          return to_bytes(measure(cell, settings_, events, file_.get(), progress_));
        };
        if (!needs_breakdowns(outcome)) return timed();
        // The second replay must not see what the first leaves in a module's variables.
        auto result = from_bytes<Measurement>(call_forked(timed));
        add_breakdowns(result, cell, settings_, events, events_.shape_of(*cell.trace, settings_),
                       progress_);
        return to_bytes(result);
      };
      tasks.start(work, [this, &cell, &outcome](const ForkedTasks::Answer& answer) {
        attempt(cell, outcome, [&] { keep(cell, outcome, from_bytes<Measurement>(answer())); });
      });
    });
  }

  Events prepare(const Cell& cell) {
    throw_if_interrupted();
    Events events = events_.of(cell, settings_);
    if (settings_.breaks_down()) events_.shape_of(*cell.trace, settings_);  // before any fork
    if (settings_.engine == Engine::kDisk && !file_) {
      file_ = std::make_unique<DataFile>(settings_, cell.trace->distinct_pages(),
                                         cell.trace->page_size());
    }
    return events;
  }

  [[nodiscard]] bool needs_breakdowns(const Outcome& outcome) const {
    return settings_.breaks_down() && !outcome.measurement;
  }

  void keep(const Cell& cell, Outcome& outcome, Measurement result) {
    if (outcome.measurement) {
      add_repeat(cell, *outcome.measurement, result);
    } else {
      outcome.measurement = std::move(result);
    }
    if (outcome.measurement->seconds.size() < settings_.repeats) return;
    hand_over(cell, outcome);
    outcome = {};
  }

  void hand_over(const Cell& cell, const Outcome& outcome) {
    const Lock lock(take_mutex_);
    take_(&cell - cells_.data(), outcome);
  }

  // What the step throws becomes the cell's failure.
  void attempt(const Cell& cell, Outcome& outcome, const std::function<void()>& step) {
    const auto fail = [&](std::string_view cause, bool was_pool_full = false) {
      outcome = {{}, fmt::format("{}: {}", cell.policy->spec, cause), was_pool_full};
      hand_over(cell, outcome);
      if (file_) file_.reset();  // its pages are in doubt
    };
    try {
      step();
    } catch (const Interrupted&) {
      return;
    } catch (const std::bad_alloc&) {
      fail("out of memory; try fewer frames or threads");
    } catch (const PoolFullError& error) {
      fail(error.what(), true);
    } catch (const std::exception& error) {
      fail(error.what());
    } catch (...) {
      fail("threw something that is not a std::exception");
    }
  }

  const std::vector<Cell>& cells_;
  const Settings& settings_;
  const Take& take_;
  Mutex take_mutex_;
  std::vector<Outcome> outcomes_;  // of the cells that failed, or have repeats to come
  Progress progress_;
  CellEvents events_;
  std::unique_ptr<DataFile> file_;
};

}  // namespace

std::vector<Outcome> run_cells(const std::vector<Cell>& cells, const Settings& settings) {
  std::vector<Outcome> outcomes(cells.size());
  run_cells(cells, settings,
            [&](std::size_t at, const Outcome& outcome) { outcomes[at] = outcome; });
  return outcomes;
}

void run_cells(const std::vector<Cell>& cells, const Settings& settings,
               const std::function<void(std::size_t, const Outcome&)>& take) {
  CellRunner(cells, settings, take).run();
}

}  // namespace poolbench
