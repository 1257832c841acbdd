#include <fmt/format.h>

#include "base/sorting.hpp"
#include "base/wording.hpp"
#include "results/text/sections.hpp"

namespace poolbench {
namespace {

struct Rise {
  const CellResult* smaller = nullptr;
  const CellResult* larger = nullptr;
  std::uint64_t misses = 0;
};

// The cells differ only in their frames.
Rise largest_rise(Runs cells) {
  sort_by(cells, [](const CellResult* cell) { return cell->frames; });
  const CellResult* best = cells.front();
  Rise largest;
  for (const CellResult* cell : cells) {
    if (cell->misses > best->misses + largest.misses) {
      largest = {best, cell, cell->misses - best->misses};
    }
    if (cell->misses <= best->misses) best = cell;
  }
  return largest;
}

}  // namespace

std::string anomalies_text(const Runs& cells, Markup markup) {
  constexpr std::size_t kMostNamed = 3;
  Runs exact = cells;
  std::erase_if(exact,
                [](const auto* cell) { return cell->error || cell->varies() || cell->sampling; });
  const auto curve_of = [](const CellResult& cell) {
    return std::pair(cell.policy, cell.hint_noise.value);
  };
  std::vector<Rise> rises;
  for (const Runs& curve : grouped_by(exact, curve_of)) {
    if (const Rise rise = largest_rise(curve); rise.misses != 0) rises.push_back(rise);
  }
  if (rises.empty()) return "";
  sort_by(
      rises, [](const Rise& rise) { return rise.misses; }, SortOrder::kFalling);
  Words clauses;
  for (const Rise& rise : rises) {
    if (clauses.size() == kMostNamed) {
      clauses.push_back(fmt::format("and {} more", rises.size() - kMostNamed));
      break;
    }
    clauses.push_back(
        fmt::format("{} has {} with {}, and {} with {}", policy_label(*rise.smaller),
                    with_commas(rise.smaller->misses), counted(rise.smaller->frames, "frame"),
                    with_commas(rise.larger->misses), with_commas(rise.larger->frames)));
  }
  return paragraph(
             {"More frames gave more misses (Belady's anomaly): " + join(clauses, "; ") + "."},
             markup) +
         "\n";
}

}  // namespace poolbench
