// All that plots and reports say about results. tools/plotting only lays it out and draws it.
#pragma once

#include "answers/summary/render.hpp"
#include "answers/summary/scenarios.hpp"

namespace poolbench {

/// The study's part of a request to tools/plotting/exchange.py. With `draws_baseline`, it has the
/// baseline's cells even if they were not chosen. Throws InputError.
Json plot_json(const Study& study, const SummaryOptions& options, bool draws_baseline);

// Two parts of that.

/// `baseline` is the label of the cells that leads are taken over.
Json scenarios_json(const Study& study, const std::vector<Scenario>& scenarios,
                    const StudySummary& summary, const std::string& baseline);
/// summary_json(), with the further figures and words that a box plot and a report show.
Json standings_json(const Study& study, const std::vector<Scenario>& scenarios,
                    const StudySummary& summary);

}  // namespace poolbench
