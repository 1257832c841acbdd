#include <cmath>
#include <numeric>

#include "base/wording.hpp"
#include "results/identity.hpp"
#include "results/text/sections.hpp"

namespace poolbench {
namespace {

// The cells differ only in their seeds.
Words spread_row(const Runs& cells) {
  const CellResult& first = *cells.front();
  Words row{first.size.value_or(with_commas(first.frames)),
            first.hint_noise.value != 0 ? number_text(first.hint_noise.value) : "",
            load_text(first), policy_label(first)};
  std::map<std::uint64_t, double> by_seed;
  for (const CellResult* cell : cells) {
    if (!cell->error) by_seed[cell->seed] = cell->hit_ratio;
  }
  row.push_back(with_commas(by_seed.size()));
  if (by_seed.empty()) return row;
  std::vector<double> ratios;
  ratios.reserve(by_seed.size());
  for (const auto& [seed, ratio] : by_seed) ratios.push_back(ratio);
  const auto count = static_cast<double>(ratios.size());
  const double mean = std::accumulate(ratios.begin(), ratios.end(), 0.0) / count;
  double squares = 0;
  for (const double ratio : ratios) squares += (ratio - mean) * (ratio - mean);
  row.insert(row.end(),
             {percent_text(mean), count > 1 ? percent_text(std::sqrt(squares / (count - 1))) : "-",
              percent_text(std::ranges::min(ratios)), percent_text(std::ranges::max(ratios))});
  return row;
}

}  // namespace

std::string seeds_text(const Results& results, Markup markup) {
  const auto name_of = [](const CellResult& cell) {
    return std::pair(cell.trace.name, cell.trace.format);
  };
  const auto pool_of = [](const CellResult& cell) {
    return std::tuple(cell.size, cell.hint_noise.value, load_text(cell));
  };
  std::string text;
  for (const Runs& trace : grouped_by(runs_of(results), name_of)) {
    TextGrid grid({{"size"},
                   {"noise"},
                   {"load", TextGrid::Align::kLeft},
                   {"policy", TextGrid::Align::kLeft},
                   {"seeds"},
                   {"hit ratio"},
                   {"std dev"},
                   {"lowest"},
                   {"highest"}});
    for (const Runs& pool : grouped_by(trace, pool_of)) {
      for (const Runs& seeds : grouped_by(pool, policy_label)) grid.add(spread_row(seeds));
    }
    text += heading_text(trace.front()->trace.name + ", over the seeds", markup) +
            grid_text(grid, markup);
  }
  return text;
}

}  // namespace poolbench
