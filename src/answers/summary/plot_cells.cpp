// The scenarios and their cells, as tools/plotting/results.py reads them.
#include "answers/summary/render.hpp"

#include "base/spec.hpp"
#include "base/wording.hpp"
#include "results/cell_json.hpp"
#include "results/identity.hpp"

namespace poolbench {
namespace {

using Placings = std::map<const CellResult*, std::pair<const Case*, const Entrant*>>;

// What a sweep may vary: each setting's value, and the cell's label without that setting.
Json sweepable_json(const CellResult& cell) {
  Json settings = Json::object();
  for (const auto& each : cell.parameters.items()) {
    Words parts = split(cell.policy, ':');
    std::erase_if(parts,
                  [&](const std::string& part) { return part.starts_with(each.key() + "="); });
    settings[each.key()] = {each.value(), label_of(cell, join(parts, ":"), cell.hint_noise.value)};
  }
  if (cell.uses_hints) {
    settings["hint-noise"] = {cell.hint_noise.value, label_of(cell, cell.policy, 0)};
  }
  if (cell.trace.format != "workload") return settings;
  for (const std::string& part : split(cell.trace.name, ':')) {
    const Words sides = split(part, '=');
    if (const auto value = sides.size() == 2 ? parse_quantity(sides[1]) : std::nullopt) {
      settings[spec_name(cell.trace.name) + ":" + sides[0]] = {*value, label_of(cell)};
    }
  }
  return settings;
}

// `contest` is among the cells that share this one's scenario and size.
Json drawn_cell_json(const Study& study, const StudyCell& own, const Case& contest,
                     const std::string& baseline, const Placings& placings) {
  const CellResult& cell = *own.result;
  const std::string label = label_of(cell);
  const Entrant* base = contest.find(baseline);
  const auto placing = placings.find(&cell);
  const auto [in, entrant] = placing == placings.end() ? Placings::mapped_type() : placing->second;
  return {{"run", json_of(cell)},
          {"path", study.paths[own.file]},
          {"index", own.run},
          {"name", spec_name(cell.policy)},
          {"label", label},
          {"sweepable", sweepable_json(cell)},
          {"reads_future", cell.reads_future},
          {"write_backs", cell.write_backs()},
          {"io_cost", cell.cost()},
          {"score", contest.find(label)->score},
          {"is_best", std::ranges::count(contest.winners(), label) != 0},
          {"lead", base != nullptr ? Json(cell.hit_ratio - base->hit_ratio) : Json()},
          {"entrant", entrant != nullptr ? entrant->policy : ""},
          {"rank", entrant != nullptr ? value_or_null(entrant->rank) : Json()},
          {"reduction", entrant != nullptr ? value_or_null(entrant->reduction) : Json()},
          {"case_title", in != nullptr ? in->title : study.title_of(cell)},
          {"size", in != nullptr ? size_in_words(in->size) : ""},
          {"is_main", in != nullptr && in->is_main}};
}

std::string key_without_load(const Study& study, const StudyCell& cell) {
  CellResult unloaded = *cell.result;
  unloaded.clients = unloaded.cleaners = std::nullopt;
  unloaded.latch_requested.reset();
  unloaded.rate.reset();
  return scenario_key(study, {&unloaded, cell.file});
}

Json scenario_json(const Study& study, const Scenario& scenario, const std::string& baseline,
                   const Placings& placings) {
  std::map<std::uint64_t, Case> contests;
  const auto frames_in = [](const StudyCell& cell) { return cell.result->frames; };
  for (const auto& rivals : groups_of(scenario.cells, frames_in)) {
    contests[frames_in(rivals.front())] = contest_among(rivals);
  }
  Json cells = Json::array();
  for (const StudyCell& cell : scenario.cells) {
    cells.push_back(drawn_cell_json(study, cell, contests.at(frames_in(cell)), baseline, placings));
  }
  const CellResult& first = scenario.first();
  Words gaps = first.trace.flaws();
  for (std::string& gap : gaps) gap.insert(0, "the recording of " + study.title_of(first) + " ");
  return {{"key", scenario.key},
          {"key_without_trace", settings_key(study, scenario.cells.front())},
          {"key_without_load", key_without_load(study, scenario.cells.front())},
          {"remarks", scenario.remarks},
          {"gaps", gaps},
          {"seed", first.seed},
          {"write_cost", first.write_cost.value},
          {"io", io_text(first)},
          {"load", load_text(first)},
          {"cells", std::move(cells)}};
}

}  // namespace

Json scenarios_json(const Study& study, const std::vector<Scenario>& scenarios,
                    const StudySummary& summary, const std::string& baseline) {
  Placings placings;
  for (const Case& each : summary.cases) {
    for (const Entrant& entrant : each.entrants) {
      if (!entrant.is_chosen()) continue;
      for (const StudyCell& cell : entrant.cells) placings[cell.result] = {&each, &entrant};
    }
  }
  Json json = Json::array();
  for (const Scenario& each : scenarios)
    json.push_back(scenario_json(study, each, baseline, placings));
  return json;
}

}  // namespace poolbench
