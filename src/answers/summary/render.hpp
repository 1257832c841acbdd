// A summary as people and programs read it.
#pragma once

#include "answers/summary/summary.hpp"
#include "results/text/render.hpp"

namespace poolbench {

/// Every policy over all sizes and then at each, and the conclusion.
std::string render_summary(const StudySummary& summary, Markup markup);
/// The best few and the conclusion, for a run of several traces, seeds or settings of a policy.
/// Empty for any other.
std::string render_ending(const Results& results, Markup markup);
/// schema/summary.schema.json describes it.
Json summary_json(const StudySummary& summary);

template <class Value>
Json value_or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace poolbench
