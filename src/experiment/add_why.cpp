#include <numeric>

#include "base/sorting.hpp"
#include "experiment/run_experiment.hpp"
#include "os/console.hpp"
#include "os/interrupt.hpp"
#include "replay/run/measure.hpp"
#include "results/identity.hpp"
#include "results/text/sections.hpp"

namespace poolbench {
namespace {

// The better, then the worse. Where LRU is the best or was not run, the runner-up takes its place.
std::optional<std::pair<std::size_t, std::size_t>> pair_among(std::vector<std::size_t> rivals,
                                                              const CellSlots& slots) {
  std::erase_if(rivals, [&](std::size_t at) { return !slots[at].index || slots[at].error; });
  if (rivals.size() < 2) return std::nullopt;
  const bool has_choice = rivals.size() > 2;
  sort_by(rivals, [&](std::size_t at) {
    return std::pair(has_choice && slots[at].reads_future, slots[at].misses);
  });
  const auto lru = std::find_if(rivals.begin() + 1, rivals.end(),
                                [&](std::size_t at) { return slots[at].policy == "lru"; });
  std::pair found(rivals[0], lru != rivals.end() ? *lru : rivals[1]);
  if (slots[found.second].misses < slots[found.first].misses) std::swap(found.first, found.second);
  return found;
}

}  // namespace

void add_why(const std::vector<Cell>& cells, const Settings& settings, CellSlots& slots) {
  std::vector<std::size_t> all(cells.size());
  std::iota(all.begin(), all.end(), 0);
  const auto case_of = [&](std::size_t at) {
    const Cell& cell = cells[at];
    return std::tuple(cell.trace, cell.seed, cell.frames, cell.hint_noise, load_text(slots[at]));
  };
  Settings with_shape = settings;
  with_shape.by[kByReuse] = with_shape.by[kByRange] = true;
  std::optional<CellEvents> events;
  const Trace* trace = nullptr;
  for (const std::vector<std::size_t>& rivals : groups_of(all, case_of)) {
    const auto pair = pair_among(rivals, slots);
    if (!pair) continue;
    CellResult& better = slots[pair->first];
    const CellResult& worse = slots[pair->second];
    if (std::exchange(trace, cells[pair->first].trace) != cells[pair->first].trace)
      events.emplace();
    try {
      Why why = find_why(cells[pair->first], cells[pair->second], settings, *events,
                         events->shape_of(*trace, with_shape));
      if (why.better.misses != better.misses || why.worse.misses != worse.misses) {
        throw PolicyError("a policy is not deterministic, and gave other counts this time");
      }
      why.better.policy = policy_label(better);
      why.worse.policy = policy_label(worse);
      better.why = std::move(why);
    } catch (const Interrupted&) {
      return;
    } catch (const std::exception& error) {
      print_note("warning: cannot tell why for " + cell_label(better) + ": " + error.what());
    }
  }
}

}  // namespace poolbench
