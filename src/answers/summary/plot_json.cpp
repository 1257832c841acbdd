#include "answers/summary/render.hpp"

#include <set>

#include "base/wording.hpp"

namespace poolbench {
namespace {

// Each of these gives what a reader has to know about a cell, or nothing.
using Caution = std::string (*)(const CellResult& cell, const Results& file);

std::string oracle_caution(const CellResult& cell, const Results& /*file*/) {
  if (!cell.uses_hints || cell.hints != "oracle") return "";
  return "Oracle hints read the future: no real system has them.";
}

std::string sample_caution(const CellResult& cell, const Results& /*file*/) {
  if (!cell.sampling) return "";
  return "Estimates come from a sample of the pages, and are not exact counts.";
}

std::string workload_caution(const CellResult& cell, const Results& /*file*/) {
  if (!has_perfect_hints(cell)) return "";
  return "A workload's own hints are perfect, as no engine's are.";
}

std::string cores_caution(const CellResult& cell, const Results& file) {
  if (!cell.has_load()) return "";
  const Json cores = file.header.at("machine").value("cores", Json());
  if (!cores.is_number_unsigned() || cores == 0 || cores >= cell.clients.value_or(1)) return "";
  return "Clients outnumber the " + counted(cores.get<std::uint64_t>(), "core") +
         ": times include waiting for a core.";
}

// Each sentence, with the keys of the scenarios that it is about, since a picture may show only
// some.
Json cautions_json(const Study& study, const std::vector<Scenario>& scenarios,
                   std::initializer_list<Caution> cautions) {
  Json json = Json::object();
  for (const Caution caution : cautions) {
    for (const Scenario& each : scenarios) {
      for (const StudyCell& cell : each.cells) {
        const std::string sentence = caution(*cell.result, *study.files[cell.file]);
        if (sentence.empty()) continue;
        json[sentence].push_back(each.key);
        break;
      }
    }
  }
  return json;
}

Json failure_json(const Study& study, const StudyCell& own) {
  const CellResult& cell = *own.result;
  const std::string error = cell.error.value_or("");
  const std::string prefix = cell.policy + ": ";
  return {{"path", study.paths[own.file]},
          {"trace", study.title_of(cell)},
          {"frames", cell.frames},
          {"label", label_of(cell)},
          {"cause", error.substr(error.starts_with(prefix) ? prefix.size() : 0)}};
}

// The answers of `curve --target`, but for those whose trace or policy was not chosen.
Json targets_json(const Study& study, std::size_t file) {
  Json json = Json::array();
  for (const TargetResult& target : study.files[file]->targets) {
    const auto found = std::ranges::find_if(study.cells, [&](const StudyCell& cell) {
      const CellResult& own = *cell.result;
      return cell.is_chosen && cell.file == file && own.trace.name == target.trace &&
             own.trace.digest == target.digest && own.policy == target.policy &&
             own.hint_noise.value == target.hint_noise.value;
    });
    if (found == study.cells.end()) continue;
    json.push_back({{"label", label_of(*found->result)},
                    {"trace", study.title_of(*found->result)},
                    {"hit_ratio", target.hit_ratio},
                    {"frames", target.frames.value_or(0)},
                    {"page_size", found->result->page_size},
                    {"reason", target.reason.value_or("")}});
  }
  return json;
}

const CellResult* baseline_cell(const StudySummary& summary) {
  for (const Case& each : summary.cases) {
    if (const Entrant* base = each.find(summary.against)) return &base->first();
  }
  return nullptr;
}

}  // namespace

Json plot_json(const Study& study, const SummaryOptions& options, bool draws_baseline) {
  const StudySummary summary = summarize(study, options);
  const CellResult* base = baseline_cell(summary);
  const std::string baseline = base != nullptr ? label_of(*base) : "";
  std::vector<StudyCell> finished;
  Json failures = Json::array();
  for (const StudyCell& cell : study.cells) {
    const bool is_baseline = base != nullptr && cell.result->policy == base->policy;
    if (!cell.is_chosen && !(draws_baseline && is_baseline)) continue;
    if (cell.result->error) {
      failures.push_back(failure_json(study, cell));
    } else {
      finished.push_back({cell.result, cell.file, cell.run});
    }
  }
  const std::vector<Scenario> scenarios = scenarios_of(study, finished);
  std::set<Json> digests;
  for (const Scenario& each : scenarios) digests.insert(each.first().trace.digest);
  Json files = Json::object();  // by path, so that a file that is named twice appears once
  for (std::size_t at = 0; at < study.files.size(); ++at) {
    files[study.paths[at]] = {{"header", study.files[at]->header},
                              {"targets", targets_json(study, at)}};
    for (const TraceSample& sample : study.files[at]->trace_samples) {
      if (!digests.contains(sample.digest)) continue;
      files[study.paths[at]]["header"]["trace_samples"].push_back(Json::parse(sample.text));
    }
  }
  return {{"titles", study.titles},
          {"files", std::move(files)},
          {"baseline", baseline},
          {"scenarios", scenarios_json(study, scenarios, summary, baseline)},
          {"failures", std::move(failures)},
          {"summary", standings_json(study, scenarios, summary)},
          {"unfinished", study.unfinished_parts()},
          {"picture_cautions",
           cautions_json(study, scenarios,
                         {oracle_caution, workload_caution, sample_caution, cores_caution})},
          // The summary's notes, which the page shows too, tell of samples and hints already.
          {"page_cautions", cautions_json(study, scenarios, {oracle_caution, cores_caution})}};
}

Json report_json(const Study& study, const SummaryOptions& options, const Words& command) {
  std::vector<Study> sections = sections_of(study);
  const std::string spec = lower(trim(options.against));
  const auto has_baseline = [&](const Study& section) {
    return std::ranges::any_of(section.cells, [&](const StudyCell& cell) {
      return spec == cell.result->policy || spec.starts_with(cell.result->policy + " (");
    });
  };
  const bool is_baseline_known = std::ranges::any_of(sections, has_baseline);
  if (sections.empty()) sections.push_back(study);  // for its advice
  Json json = Json::array();
  for (const Study& each : sections) {
    const bool lacks_baseline = is_baseline_known && !has_baseline(each);
    json.push_back(
        plot_json(each, {lacks_baseline ? "" : options.against, options.measure}, false));
  }
  return {{"sections", std::move(json)}, {"reproduction", reproduction_json(study, command)}};
}

}  // namespace poolbench
