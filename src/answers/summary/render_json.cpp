#include "answers/summary/render.hpp"

namespace poolbench {
namespace {

Json standing_json(const Standing& each) {
  Json spread;
  if (each.reduction_by_seed.size() > 1) {
    const auto [low, high] = each.seed_range();
    spread = {{"seeds", each.reduction_by_seed.size()}, {"low", low}, {"high", high}};
  }
  return {{"policy", each.policy},
          {"reads_future", each.reads_future},
          {"perfect_hints", each.has_perfect_hints},
          {"cases", each.cases},
          {"mean_rank", value_or_null(each.mean_rank)},
          {"wins", each.wins},
          {"shared_wins", each.shared_wins},
          {"mean_reduction", each.mean_reduction},
          {"median_reduction", each.median_reduction},
          {"p10_reduction", each.p10_reduction},
          {"worst_reduction", each.worst_reduction},
          {"worst_case", each.worst_case},
          {"seed_spread", spread}};
}

Json case_json(const Case& each) {
  Json cells = Json::array();
  for (const Entrant& entrant : each.entrants) {
    for (const StudyCell& cell : entrant.cells) {
      if (!cell.is_chosen) continue;
      cells.push_back({{"policy", entrant.policy},
                       {"file", cell.file},
                       {"run", cell.run},
                       {"reduction", value_or_null(entrant.reduction)},
                       {"rank", value_or_null(entrant.rank)}});
    }
  }
  Json failures = Json::array();
  for (const StudyCell& cell : each.failures) {
    if (cell.is_chosen) failures.push_back({{"file", cell.file}, {"run", cell.run}});
  }
  return {{"trace", each.first->trace.name},
          {"digest", each.first->trace.digest},
          {"size", each.size},
          {"frames", each.first->frames},
          {"is_counted", each.is_counted},
          {"is_main", each.is_main},
          {"winners", each.winners()},
          {"cheapest", each.winners(&Entrant::io_cost)},
          {"cells", cells},
          {"failures", failures}};
}

}  // namespace

void add_league(Json& json, const League& league) {
  json["conclusion"] = league.sentence;
  json["traces"] = league.traces;
  json["leaders"] = league.leaders;
  const Evidence& evidence = league.evidence;
  json["evidence"] = {{"unit", evidence.unit},
                      {"count", evidence.count},
                      {"needed", evidence.needed != 0 ? Json(evidence.needed) : Json()}};
  json["policies"] = Json::array();
  for (const Standing& each : league.standings) json["policies"].push_back(standing_json(each));
}

Json summary_json(const StudySummary& summary) {
  Json json = {{"summary_schema", 1},
               {"against", summary.against},
               {"measure", kMeasureNames[static_cast<std::size_t>(summary.measure)]},
               {"notes", summary.notes},
               {"main_size", summary.main_size}};
  add_league(json, summary.overall);
  json["sizes"] = json["sweeps"] = json["cases"] = Json::array();
  for (const League& league : summary.sizes) {
    Json size = {{"size", league.size}, {"cases", league.cases}};
    add_league(size, league);
    json["sizes"].push_back(std::move(size));
  }
  for (const Sweep& sweep : summary.sweeps) {
    json["sweeps"].push_back({{"policy", sweep.policy},
                              {"best", sweep.best},
                              {"default", value_or_null(sweep.default_setting)},
                              {"sentence", sweep.sentence}});
  }
  for (const Case& each : summary.cases) json["cases"].push_back(case_json(each));
  return json;
}

}  // namespace poolbench
