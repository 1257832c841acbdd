#include <fmt/format.h>

#include "answers/summary/league.hpp"
#include "answers/summary/render.hpp"
#include "answers/summary/study.hpp"
#include "base/wording.hpp"
#include "results/text/sections.hpp"

namespace poolbench {
namespace {

std::string seed_range_text(const Standing& standing) {
  if (standing.reduction_by_seed.size() < 2) return "";
  const auto [low, high] = standing.seed_range();
  return reduction_text(low) + " to " + reduction_text(high);
}

Words standing_row(const Standing& each, const League& league, bool has_gaps) {
  const bool is_ranked = each.mean_rank.has_value();
  const auto spread = [&](double value) { return league.cases > 1 ? reduction_text(value) : ""; };
  return {each.policy + (std::ranges::count(league.leaders, each.policy) != 0 ? " *" : ""),
          has_gaps ? with_commas(each.cases) : "",
          is_ranked ? fmt::format("{:.2f}", *each.mean_rank) : "-",
          is_ranked ? with_commas(each.wins) : "-",
          each.shared_wins != 0 ? with_commas(each.shared_wins) : "",
          reduction_text(each.mean_reduction),
          spread(each.median_reduction),
          spread(each.p10_reduction),
          spread(each.worst_reduction),
          seed_range_text(each),
          league.cases > 1 && each.worst_reduction < 0 ? each.worst_case : ""};
}

// Past `most_rows` it keeps only the baseline and what reads the future.
std::string league_text(const StudySummary& summary, const League& league, Markup markup,
                        std::size_t most_rows = SIZE_MAX) {
  using enum TextGrid::Align;
  TextGrid grid({{"policy", kLeft},
                 {"cases"},
                 {"mean rank"},
                 {"wins"},
                 {"shared"},
                 {"reduction"},
                 {"median"},
                 {"10th pct"},
                 {"worst"},
                 {"over seeds"},
                 {"worst on", kLeft}});
  const bool has_gaps = std::ranges::any_of(
      league.standings, [&](const Standing& each) { return each.cases != league.cases; });
  std::size_t place = 0;
  std::size_t hidden = 0;
  for (const Standing& each : league.standings) {
    if (++place <= most_rows || each.policy == summary.against || each.reads_future) {
      grid.add(standing_row(each, league, has_gaps));
    } else {
      ++hidden;
    }
  }
  if (hidden != 0) grid.add({fmt::format("and {} more, which 'summary' shows", hidden)});
  const std::string title = fmt::format(
      "{}: {} on {}", league.size.empty() ? "Summary" : "At " + size_in_words(league.size),
      counted(league.cases, "case"), counted(league.traces, "trace"));
  return heading_text(title, markup) + grid_text(grid, markup);
}

// For each sweep of two parameters, a row for each value of one and a column for each of the other.
std::string grids_text(const StudySummary& summary, Markup markup) {
  std::string text;
  for (const Sweep& sweep : summary.sweeps) {
    if (sweep.axes.size() != 2) continue;
    std::set<double> rows;
    std::set<double> columns;
    for (const auto& [place, mean] : sweep.means) {
      rows.insert(place[0]);
      columns.insert(place[1]);
    }
    std::vector<TextGrid::Heading> headings{{"", TextGrid::Align::kLeft}};
    for (const double column : columns)
      headings.push_back({sweep.axes[1] + "=" + number_text(column)});
    TextGrid grid(headings);
    for (const double row : rows) {
      Words entries{sweep.axes[0] + "=" + number_text(row)};
      for (const double column : columns) {
        const auto mean = sweep.means.find({row, column});
        entries.push_back(mean == sweep.means.end() ? "-" : reduction_text(mean->second));
      }
      grid.add(entries);
    }
    text += heading_text("The mean reduction of " + sweep.policy, markup) + grid_text(grid, markup);
  }
  return text;
}

std::string conclusion_text(const StudySummary& summary, Markup markup) {
  Words findings = summary.notes;
  for (const Sweep& sweep : summary.sweeps) findings.push_back(sweep.sentence);
  findings.push_back(summary.overall.sentence);
  return grids_text(summary, markup) + paragraph(findings, markup);
}

// The conclusion comes last, where a terminal leaves it in view.
std::string findings_text(const StudySummary& summary, Markup markup) {
  const Words legend{
      fmt::format("A case is a trace at one size. reduction: the mean saving in {} against {}.",
                  traits_of(summary.measure).noun, summary.against),
      fmt::format(
          "* the best mean rank{}. shared: wins in a tie.",
          summary.overall.evidence.count > 1 ? ", and those that cannot be told from it" : "")};
  return paragraph(legend, markup) + "\n" + conclusion_text(summary, markup);
}

}  // namespace

std::string render_summary(const StudySummary& summary, Markup markup) {
  std::string text = league_text(summary, summary.overall, markup);
  Words lone_cases;  // a table would only repeat the run's own
  for (const League& size : summary.sizes) {
    if (summary.sizes.size() == 1) break;
    if (size.cases == 1) {
      lone_cases.push_back(size.sentence);
    } else {
      text += league_text(summary, size, markup);
    }
  }
  if (!lone_cases.empty()) text += paragraph(lone_cases, markup) + "\n";
  return text + findings_text(summary, markup);
}

std::string render_ending(const Results& results, Markup markup) {
  constexpr std::size_t kBestFew = 6;
  const auto policy_of = [](const CellResult& cell) { return cell.policy; };
  if (grouped_by(runs_of(results), policy_of).size() < 2) return "";
  Study study;
  study.add("The run", results);
  study.title_traces();
  const StudySummary summary = summarize(study, {});
  if (summary.overall.cases == 0) return "";
  const bool has_one_case = summary.overall.cases == 1 && !has_several_seeds(results);
  if (has_one_case) return "\n" + conclusion_text(summary, markup);  // the table has the ranking
  return "\n" + league_text(summary, summary.overall, markup, kBestFew) +
         findings_text(summary, markup);
}

}  // namespace poolbench
