#include <fmt/format.h>

#include <cmath>

#include "base/wording.hpp"
#include "results/cell_json.hpp"
#include "results/text/sections.hpp"

namespace poolbench {
namespace {

std::string pool_bytes_text(std::uint64_t frames, const CellResult& cell) {
  return bytes_text(static_cast<double>(frames) * static_cast<double>(cell.page_size));
}

std::string curve_grid(const Runs& trace, Markup markup) {
  const std::vector<Runs> curves = grouped_by(
      trace, [](const CellResult& cell) { return std::pair(cell.policy, cell.hint_noise.value); });
  std::vector<TextGrid::Heading> headings{{"frames"}, {"size"}};
  for (const Runs& curve : curves) {
    const Figure noise = curve.front()->hint_noise;
    headings.push_back({policy_label(*curve.front()) +
                        (noise.value != 0 ? " noise " + json_of(noise).dump() : "")});
  }
  TextGrid grid(headings);
  for (const Runs& size : grouped_by(trace, [](const CellResult& cell) { return cell.frames; })) {
    const std::uint64_t frames = size.front()->frames;
    Words row{with_commas(frames), pool_bytes_text(frames, *size.front())};
    for (const Runs& curve : curves) {
      const auto run = std::find_first_of(size.begin(), size.end(), curve.begin(), curve.end());
      if (run == size.end()) {
        row.emplace_back("-");
      } else {
        row.push_back((*run)->error ? "failed" : percent_text((*run)->hit_ratio));
      }
    }
    grid.add(row);
  }
  return grid_text(grid, markup);
}

std::string sampling_text(const Runs& trace, Markup markup) {
  double sum = 0;
  double worst = 0;
  double count = 0;
  for (const CellResult* cell : trace) {
    if (!cell->sampling || !cell->sampling->lru_error) continue;
    const double error = std::abs(*cell->sampling->lru_error);
    sum += error;
    worst = std::max(worst, error);
    ++count;
  }
  if (count == 0) return "";
  return paragraph({fmt::format("Estimates from {}% of the pages. Against the exact curve, sampled "
                                "LRU is off by {:.2f} points on average and {:.2f} at worst; other "
                                "policies may be further off.",
                                100 * static_cast<float>(trace.front()->sample_rate()),
                                100 * sum / count, 100 * worst)},
                   markup) +
         "\n";
}

std::string target_grid(const std::vector<TargetResult>& targets, const Runs& trace,
                        Markup markup) {
  Words reasons;
  TextGrid grid({{"target"}, {"policy", TextGrid::Align::kLeft}, {"frames needed"}, {"size"}});
  for (const TargetResult& target : targets) {
    if (target.trace != trace.front()->trace.name || target.seed != trace.front()->seed) continue;
    const auto cell = std::find_if(trace.begin(), trace.end(), [&](const CellResult* each) {
      return each->policy == target.policy;
    });
    grid.add({percent_text(target.hit_ratio), policy_label(**cell),
              target.frames ? with_commas(*target.frames) : "out of reach",
              target.frames ? pool_bytes_text(*target.frames, **cell) : ""});
    const std::string reason = "Out of reach: " + target.reason.value_or("") + ".";
    if (target.reason && std::ranges::count(reasons, reason) == 0) reasons.push_back(reason);
  }
  return grid_text(grid, markup) + (reasons.empty() ? "" : paragraph(reasons, markup) + "\n");
}

}  // namespace

std::string render_curves(const Results& results, Markup markup) {
  const bool is_seeded = has_several_seeds(results);
  std::string text;
  for (const Runs& trace : runs_by_trace(results)) {
    text += trace_heading(trace, is_seeded, markup) + curve_grid(trace, markup) +
            anomalies_text(trace, markup) + sampling_text(trace, markup);
    if (!results.targets.empty()) text += target_grid(results.targets, trace, markup);
  }
  if (!results.is_complete()) text += "Incomplete: the run was interrupted.\n";
  return text;
}

}  // namespace poolbench
