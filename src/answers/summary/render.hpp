// A summary as people and programs read it.
#pragma once

#include "answers/summary/scenarios.hpp"
#include "answers/summary/summary.hpp"
#include "results/text/render.hpp"

namespace poolbench {

/// Every policy over all sizes and then at each, and the conclusion.
std::string render_summary(const StudySummary& summary, Markup markup);
/// The best few and the conclusion, for a run of several policies. Empty for any other.
std::string render_ending(const Results& results, Markup markup);
/// schema/summary.schema.json describes it.
Json summary_json(const StudySummary& summary);
/// Adds the fields that it has for each league.
void add_league(Json& json, const League& league);

template <class Value>
Json value_or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

// Plots and reports. tools/plotting only lays out and draws what these give it.

/// The study's part of a request to tools/plotting/exchange.py. With `draws_baseline`, it has the
/// baseline's cells even if they were not chosen. Throws InputError.
Json plot_json(const Study& study, const SummaryOptions& options, bool draws_baseline);

/// The same for a report: a study for each of its sections, and how to make it again. `command` is
/// the one that asks for the report.
Json report_json(const Study& study, const SummaryOptions& options, const Words& command);
/// The commands that make the files and the report again in an empty folder, and what they need.
Json reproduction_json(const Study& study, const Words& command);

// The two larger parts of plot_json().

/// `baseline` is the label of the cells that leads are taken over.
Json scenarios_json(const Study& study, const std::vector<Scenario>& scenarios,
                    const StudySummary& summary, const std::string& baseline);
/// summary_json(), with the further figures and words that a box plot and a report show.
Json standings_json(const Study& study, const std::vector<Scenario>& scenarios,
                    const StudySummary& summary);

}  // namespace poolbench
