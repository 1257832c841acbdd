#include "answers/summary/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "answers/summary/cases.hpp"
#include "base/wording.hpp"

namespace poolbench {
namespace {

// Those that were not chosen count too, so that a trace has one title in all plots of the files.
std::vector<TraceSummary> traces_in(const Study& study) {
  std::vector<TraceSummary> traces;
  for (std::size_t at = 0; at < study.files.size(); ++at) {
    const Results* file = study.files[at];
    for (const CellResult& cell : file->cells) traces.push_back(cell.trace);
    const Json::json_pointer advised("/advice/trace");
    if (file->header.contains(advised)) {
      traces.push_back(named_trace(file->header.at(advised), study.paths[at] + ": advice.trace."));
    }
  }
  return traces;
}

}  // namespace

void Study::add(const std::string& path, const Results& results) {
  for (std::size_t run = 0; run < results.cells.size(); ++run) {
    cells.push_back({&results.cells[run], files.size(), run});
  }
  paths.push_back(to_utf8(path));
  files.push_back(&results);
}

void Study::title_traces(const Words& namings) { titles = titles_of(traces_in(*this), namings); }

Words Study::unfinished_parts() const {
  Words lines;
  std::map<std::pair<std::string, std::uint64_t>, std::set<std::uint64_t>> shards;
  std::set<std::string> experiments;
  std::set<std::size_t> used;
  for (const StudyCell& cell : cells) used.insert(cell.file);
  for (std::size_t file = 0; file < files.size(); ++file) {
    const Results& results = *files[file];
    const bool takes_part = results.cells.empty() || used.contains(file);
    if (takes_part && !results.is_complete()) {
      lines.push_back(paths[file] + " is incomplete: some of its cells were never run.");
    }
    const Json experiment = results.header.value("experiment", Json());
    if (!experiment.is_object()) continue;
    auto& present = shards[{experiment.at("id"), experiment.at("shard_count")}];
    if (takes_part) experiments.insert(experiment.at("id").get<std::string>());
    for (const Json& shard : experiment.at("shards")) present.insert(shard.get<std::uint64_t>());
  }
  for (const auto& [experiment, present] : shards) {
    if (present.size() >= experiment.second || !experiments.contains(experiment.first)) continue;
    lines.push_back(fmt::format("The results are incomplete: they hold {} of {} shards.",
                                present.size(), experiment.second));
  }
  return lines;
}

Words Study::cautions() const {
  Words lines = unfinished_parts();
  std::set<std::string> failing;
  std::set<std::string> flaws;
  std::uint64_t failures = 0;
  bool has_estimates = false;
  for (const StudyCell& cell : cells) {
    if (!cell.is_chosen) continue;
    const CellResult& result = *cell.result;
    if (result.error) failing.insert(result.policy);
    failures += result.error ? 1 : 0;
    for (const std::string& flaw : result.trace.flaws())
      flaws.insert("The recording of " + title_of(result) + " " + flaw + ".");
    has_estimates |= result.sampling.has_value();
  }
  if (failures != 0) {
    lines.push_back(fmt::format("{} failed, of {}.", counted(failures, "cell"),
                                listed({failing.begin(), failing.end()})));
  }
  lines.insert(lines.end(), flaws.begin(), flaws.end());
  if (has_estimates) lines.emplace_back("Some counts are estimates from a sample of the pages.");
  return lines;
}

std::string listed(Words names, std::size_t most) {
  if (names.size() > most) {
    const std::size_t rest = names.size() - most + 1;
    names.resize(most);
    names.back() = with_commas(rest) + " more";
  }
  if (names.size() < 2) return join(names);
  return join({names.begin(), names.end() - 1}) + " and " + names.back();
}

}  // namespace poolbench
