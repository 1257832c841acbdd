// What traces are called in summaries, plots and reports.
#pragma once

#include <map>

#include "base/words.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

using TraceTitles = std::map<std::string, std::string>;  ///< by the trace's name

/// A file's name without folders and endings, or a workload's without its settings, and as much of
/// those as tells two apart. Only paths with the same file name and digest share a title.
/// `namings` are users' own, as TRACE=NAME. Throws InputError.
TraceTitles titles_of(const std::vector<TraceSummary>& traces, const Words& namings);

/// The name and digest in an object that describes a trace. Throws InputError.
TraceSummary named_trace(const Json& trace, const std::string& place);

}  // namespace poolbench
