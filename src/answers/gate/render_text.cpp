#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>

#include "answers/gate/baseline.hpp"
#include "answers/gate/render.hpp"
#include "base/sorting.hpp"
#include "base/wording.hpp"
#include "results/text/sections.hpp"

namespace poolbench {
namespace {

// "10 -> 12", or one value if it stayed or only one side has it.
template <class Describe>
std::string counts_change(const Finding& finding, Describe describe) {
  Words values;
  for (const GateEntry* entry : {finding.baseline, finding.current}) {
    if (entry != nullptr && entry->counts) values.push_back(describe(*entry->counts));
  }
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return join(values, " -> ");
}

std::string misses_change(const Finding& finding) {
  return counts_change(finding,
                       [](const GatedCounts& counts) { return with_commas(counts.misses); });
}

std::string write_backs_change(const Finding& finding) {
  return counts_change(finding, [](const GatedCounts& counts) {
    if (counts.write_backs() == 0) return std::string("0");
    return fmt::format("{} ({} + {})", with_commas(counts.write_backs()),
                       with_commas(counts.dirty_evictions), with_commas(counts.final_flushes));
  });
}

// A cell's lone time is mostly noise, and would only distract from its counts.
std::string median_change(const Finding& finding, const std::optional<TimeChange>& time) {
  if (!time || (finding.entry().counts && finding.baseline->seconds.size() == 1 &&
                finding.current->seconds.size() == 1)) {
    return "";
  }
  const auto text = [](double seconds) {
    return seconds < 1e-7 ? fmt::format("{:.3g} ns", seconds * 1e9) : duration_text(seconds);
  };
  const double before = time->baseline_median;
  const double after = time->current_median;
  const double change = before > 0 ? after / before - 1 : INFINITY;
  return text(before) + " -> " + text(after) +
         (std::isfinite(change) ? " (" + signed_percent_text(change, 1) + ")" : "");
}

std::string percent_change(const Finding& finding, const GatedCount& count) {
  const std::optional<CountChange> change = finding.change(count);
  return change && change->before != change->after ? change_text(*change) : "";
}

// "1 missing, 2 new"
std::string verdict_tally(const Comparison& comparison, bool (*is_counted)(const Finding&)) {
  std::map<Verdict, std::size_t, std::greater<>> tally;
  for (const Finding& finding : comparison.findings) {
    if (is_counted(finding)) ++tally[finding.verdict];
  }
  Words parts;
  for (const auto& [verdict, count] : tally) {
    parts.push_back(with_commas(count) + " " + name_of(verdict));
  }
  return join(parts);
}

std::string outcome_text(const Comparison& comparison) {
  std::string text = fmt::format("{} ({})", counted(comparison.findings.size(), comparison.noun()),
                                 verdict_tally(comparison, [](const Finding&) { return true; }));
  if (comparison.rules.accepts) {
    return fmt::format("{}; {} now holds {}", text, comparison.baseline->path,
                       counted(comparison.current->cells.size(), "cell"));
  }
  for (const Total& total : comparison.totals) {
    if (total.fails())
      text += fmt::format("; the total of {} is over its limit", total.count->name);
  }
  if (!comparison.baseline->has_times() || !comparison.current->has_times()) return text;
  return text + (comparison.rules.gates_time ? "; time is gated" : "; time is advisory");
}

// A changed default would be in every row of its policy, so it is said once, below them.
Words row_reasons(const Finding& finding) {
  Words reasons = finding.reasons;
  std::erase_if(reasons,
                [](const std::string& each) { return each.starts_with(kDefaultsChanged); });
  return reasons;
}

Words changed_default_notes(const Comparison& comparison) {
  std::set<std::string> notes;
  for (const Finding& finding : comparison.findings) {
    for (const std::string& reason : finding.reasons) {
      if (reason.starts_with(kDefaultsChanged)) notes.insert(finding.entry().spec + ": " + reason);
    }
  }
  return {notes.begin(), notes.end()};
}

Words split_columns(const Finding& finding) {
  if (!finding.split) return Words(3);
  return {
      with_commas(finding.baseline->references) + " -> " + with_commas(finding.current->references),
      signed_text(finding.split->from_references), signed_text(finding.split->from_locality)};
}

std::string findings_grid(const std::vector<const Finding*>& shown, const char* noun,
                          Markup markup) {
  constexpr auto kLeft = TextGrid::Align::kLeft;
  TextGrid grid({{"verdict", kLeft},
                 {"trace", kLeft},
                 {noun, kLeft},
                 {"misses"},
                 {"change"},
                 {"references"},
                 {"misses from those"},
                 {"from locality"},
                 {"write-backs (evicted + flushed)"},
                 {"change"},
                 {"median time"},
                 {"median p99"},
                 {"why", kLeft}});
  for (const Finding* finding : shown) {
    const Words split = split_columns(*finding);
    grid.add({name_of(finding->verdict), finding->entry().trace, finding->entry().label,
              misses_change(*finding), percent_change(*finding, kGatedCounts[0]), split[0],
              split[1], split[2], write_backs_change(*finding),
              percent_change(*finding, kGatedCounts[1]), median_change(*finding, finding->time),
              median_change(*finding, finding->tail), join(row_reasons(*finding), "; ")});
  }
  return grid_text(grid, markup);
}

std::string totals_paragraph(const Comparison& comparison, Markup markup) {
  std::string text;
  for (const Total& total : comparison.totals) {
    if (total.sum.before == 0 && total.sum.after == 0) continue;
    text += paragraph({total_text(total)}, markup);
    for (const std::string& line : behind_total(total)) text += "  " + paragraph({line}, markup);
  }
  if (text.empty()) return "";
  const std::string left_out =
      verdict_tally(comparison, [](const Finding& finding) { return !finding.is_comparable(); });
  if (!left_out.empty()) {
    text +=
        paragraph({"the totals leave out cells that only one side measured: " + left_out}, markup);
  }
  return text + "\n";
}

// What accepting gives up.
Words losses_by_accepting(const Comparison& comparison) {
  Words losses;
  const auto missing =
      std::count_if(comparison.findings.begin(), comparison.findings.end(),
                    [](const Finding& finding) { return finding.verdict == Verdict::kMissing; });
  // The cells of a changed trace are not paired, so only their number shows a loss.
  const auto fewer = std::ssize(comparison.baseline->cells) - std::ssize(comparison.current->cells);
  if (const auto dropped = std::max(missing, fewer); dropped != 0) {
    losses.push_back(
        fmt::format("warning: the baseline no longer guards {}", counted(dropped, "missing cell")));
  }
  if (comparison.baseline->form == GateForm::kResults) {
    losses.emplace_back("warning: the baseline held whole results, and now holds counts alone");
  }
  return losses;
}

Words closing_notes(const Comparison& comparison) {
  Words notes = changed_default_notes(comparison);
  for (const std::string& warning : comparison.warnings) notes.push_back("warning: " + warning);
  if (comparison.rules.accepts) {
    for (const std::string& loss : losses_by_accepting(comparison)) notes.push_back(loss);
    return notes;
  }
  if (!comparison.out_of_date.empty()) {
    notes.push_back(fmt::format("{} is out of date: these results have {}",
                                comparison.baseline->path, join(comparison.out_of_date)));
  }
  const bool differs = !comparison.out_of_date.empty() || comparison.failures() != 0;
  if (differs && !comparison.rules.gates_time && why_not_acceptable(*comparison.current).empty()) {
    notes.emplace_back("to make these results the baseline, compare again with --accept");
  }
  return notes;
}

}  // namespace

std::string measurements_text(const Finding& finding) {
  Words parts;
  const auto add = [&](const char* name, const std::string& change, const std::string& percent) {
    if (!change.empty())
      parts.push_back(name + change + (percent.empty() ? "" : " (" + percent + ")"));
  };
  add("misses ", misses_change(finding), percent_change(finding, kGatedCounts[0]));
  add("write-backs ", write_backs_change(finding), percent_change(finding, kGatedCounts[1]));
  add("time ", median_change(finding, finding.time), "");
  add("p99 ", median_change(finding, finding.tail), "");
  return join(parts, "; ");
}

std::string render_gate_text(const Comparison& comparison, Markup markup, bool shows_all) {
  const bool is_first_baseline = comparison.baseline->form == GateForm::kAbsent;
  std::vector<const Finding*> shown;
  for (const Finding& finding : comparison.findings) {
    if (shows_all || comparison.baseline->is_benchmark() ||
        (!row_reasons(finding).empty() && !is_first_baseline)) {
      shown.push_back(&finding);
    }
  }
  sort_by(shown, [](const Finding* finding) { return !finding->fails(); });
  std::string details;
  if (!shown.empty()) {
    details =
        findings_grid(shown, comparison.noun(), markup) + totals_paragraph(comparison, markup);
  }
  if (const Words notes = closing_notes(comparison); !notes.empty()) {
    details += paragraph(notes, markup) + "\n";
  }

  const char* judged = comparison.passes() ? "PASS" : "FAIL";
  if (comparison.is_void()) judged = "CANNOT TELL";
  const char* outcome = comparison.rules.accepts ? "ACCEPTED" : judged;
  // A page is read from its top, and a terminal from its end.
  if (markup == Markup::kMarkdown) {
    return fmt::format("**{}**: {}\n\n{}", outcome, markdown_text(outcome_text(comparison)),
                       details);
  }
  return fmt::format("{}{}: {}\n", details, outcome, printable(outcome_text(comparison)));
}

}  // namespace poolbench
