#include <fmt/format.h>

#include <array>
#include <cmath>
#include <functional>
#include <optional>

#include "base/sorting.hpp"
#include "base/wording.hpp"
#include "results/text/sections.hpp"

namespace poolbench {
namespace {

std::string bar_of(double ratio) {
  constexpr int kWidth = 10;
  constexpr std::array kEighths{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
  const long eighths = std::lround(ratio * kWidth * 8);
  std::string bar;
  for (long full = 0; full < eighths / 8; ++full) bar += "█";
  return bar + kEighths[eighths % 8];
}

// The cells at one pool size, which compete with each other.
class Rivals {
 public:
  explicit Rivals(const Runs& cells) {
    for (const CellResult* cell : cells) {
      if (cell->error) continue;
      if (cell->policy == "lru") lru_hits_ = static_cast<double>(cell->hits);
      if (cell->policy == "opt") opt_hits_ = static_cast<double>(cell->hits);
      if (!cell->reads_future) practical_.push_back(cell);
    }
  }

  /// No practical policy has less of the measure, and some have more.
  template <class Measure>
  [[nodiscard]] bool is_best(const CellResult& cell, Measure measure) const {
    const auto own = std::invoke(measure, cell);
    const auto beats = [&](const CellResult* other) { return own < std::invoke(measure, other); };
    const auto loses = [&](const CellResult* other) { return std::invoke(measure, other) < own; };
    return !cell.reads_future && std::none_of(practical_.begin(), practical_.end(), loses) &&
           std::any_of(practical_.begin(), practical_.end(), beats);
  }

  [[nodiscard]] std::string toward_opt(const CellResult& cell) const {
    if (!lru_hits_ || !opt_hits_ || *opt_hits_ <= *lru_hits_) return "";
    return percent_text((static_cast<double>(cell.hits) - *lru_hits_) / (*opt_hits_ - *lru_hits_),
                        0);
  }

 private:
  Runs practical_;
  std::optional<double> lru_hits_;
  std::optional<double> opt_hits_;
};

Words latency_columns(const CellResult& cell) {
  if (!cell.latency_ns) return {"", "", ""};
  const auto text = [](const std::optional<Figure>& nanoseconds) {
    return nanoseconds ? duration_text(nanoseconds->value / 1e9) : "-";
  };
  const CellLatencies& latency = *cell.latency_ns;
  return {latency.all.mean ? text(Figure{*latency.all.mean}) : "-", text(latency.miss.p50),
          text(latency.miss.p99)};
}

Words comparison_row(const CellResult& cell, const Rivals& rivals, bool is_noisy) {
  Words row{with_commas(cell.frames), is_noisy ? number_text(cell.hint_noise.value) : "",
            policy_label(cell)};
  if (cell.error) {
    row.push_back(failure_text(cell));
    return row;
  }
  const bool is_cheapest = cell.trace.writes != 0 && rivals.is_best(cell, &CellResult::cost);
  if (rivals.is_best(cell, &CellResult::misses)) row.back() += " *";
  row.insert(row.end(), {percent_text(cell.hit_ratio), bar_of(cell.hit_ratio),
                         rivals.toward_opt(cell), with_commas(cell.misses),
                         with_commas(cell.evictions), with_commas(cell.write_backs()),
                         (is_cheapest ? "* " : "") + rounded_text(cell.cost())});
  for (const std::string& column : latency_columns(cell)) row.push_back(column);
  return row;
}

std::string rivals_grid(const Runs& trace, Markup markup) {
  using enum TextGrid::Align;
  const bool is_noisy = has_noise(trace);
  TextGrid grid({{"frames"},
                 {"noise"},
                 {"policy", kLeft},
                 {"hit ratio"},
                 {"", kLeft},
                 {"toward opt"},
                 {"misses"},
                 {"evictions"},
                 {"write-backs"},
                 {"I/O cost"},
                 {"mean"},
                 {"miss p50"},
                 {"miss p99"}});
  const auto pool_of = [](const CellResult& cell) {
    return std::pair(cell.frames, cell.hint_noise.value);
  };
  for (Runs& group : grouped_by(trace, pool_of)) {
    sort_by(group, [](const CellResult* cell) {
      return std::tuple(cell->error.has_value(), cell->misses, !cell->reads_future);
    });
    const Rivals rivals(group);
    for (const CellResult* cell : group) grid.add(comparison_row(*cell, rivals, is_noisy));
  }
  return grid_text(grid, markup);
}

Words legend_of(const Results& results) {
  const std::vector<CellResult>& cells = results.cells;
  const bool has_opt = std::ranges::count(cells, "opt", &CellResult::policy) != 0;
  Words lines{std::string("* best of the policies that do not read the future.") +
                  (has_opt ? " toward opt: 0% is lru, and 100% is opt." : ""),
              fmt::format("I/O cost: misses + {} x write-backs, which include the final flush.",
                          number_text(cells.front().write_cost.value))};
  if (cells.front().has_load()) lines = loads_legend(results);
  const auto timed = std::find_if(cells.begin(), cells.end(),
                                  [](const CellResult& cell) { return cell.io.has_value(); });
  if (timed != cells.end()) {
    const bool has_one_size = std::all_of(cells.begin(), cells.end(), [&](const CellResult& cell) {
      return cell.page_size == timed->page_size;
    });
    lines.push_back(
        fmt::format("Latency: {} I/O of {} pages{}; each includes {} ns for the timer.", *timed->io,
                    has_one_size ? std::to_string(timed->page_size) + "-byte" : "each trace's own",
                    timed->memory_backed.value_or(false) ? ", in memory" : "",
                    results.header.at("machine").at("timer_ns").dump()));
  }
  if (!results.is_complete()) lines.emplace_back("Incomplete: the run was interrupted.");
  return lines;
}

}  // namespace

std::string render_comparison(const Results& results, Markup markup) {
  if (results.cells.empty()) return "No results.\n";
  const bool is_seeded = has_several_seeds(results);
  std::string text;
  for (const Runs& trace : runs_by_trace(results)) {
    text += trace_heading(trace, is_seeded, markup) +
            (trace.front()->has_load() ? loads_grid : rivals_grid)(trace, markup) +
            anomalies_text(trace, markup) + shares_text(trace, markup);
  }
  if (is_seeded) text += seeds_text(results, markup);
  return text + paragraph(legend_of(results), markup);
}

}  // namespace poolbench
