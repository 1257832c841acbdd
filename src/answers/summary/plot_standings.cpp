// The summary, as tools/plotting/summary.py reads it.
#include "answers/summary/render.hpp"

#include <set>

#include "base/spec.hpp"
#include "base/wording.hpp"

namespace poolbench {
namespace {

void add_figures(Json& json, const League& league) {
  json["size"] = size_in_words(league.size);
  json["case_count"] = league.cases;
  std::size_t at = 0;
  for (const Standing& each : league.standings) {
    Json& own = json["policies"][at++];
    own["is_leader"] = std::ranges::count(league.leaders, each.policy) != 0;
    own["hit_ratio"] = each.mean_hit_ratio;
    own["reductions"] = each.reductions;
    for (const double share : {0.1, 0.25, 0.5, 0.75, 0.9}) {
      own["box"].push_back(quantile_of(each.reductions, share));
    }
  }
}

// The frames that LRU needs for the winner's hits, in words and as a number to sort by. Where the
// results do not tell, the sizes at which LRU was run bracket the answer.
Json lru_match_json(const Study& study, const std::vector<Scenario>& scenarios,
                    const Entrant& winner) {
  std::set<std::uint64_t> exact;
  for (const StudyCell& cell : winner.cells) {
    if (const auto& frames = cell.result->lru_frames_to_match) exact.insert(*frames);
  }
  if (!exact.empty()) {
    const std::string most = exact.size() > 1 ? " to " + with_commas(*exact.rbegin()) : "";
    return {with_commas(*exact.begin()) + most, *exact.begin()};
  }
  const std::string key = scenario_key(study, winner.cells.front());
  std::map<std::uint64_t, bool> is_enough;  // by frames
  for (const Scenario& each : scenarios) {
    if (each.key != key) continue;
    for (const StudyCell& cell : each.cells) {
      if (spec_name(cell.result->policy) != "lru") continue;
      is_enough[cell.result->frames] |= cell.result->hits >= winner.first().hits;
    }
  }
  if (is_enough.empty()) return {"unknown", nullptr};
  const auto enough = std::ranges::find_if(is_enough, [](const auto& size) { return size.second; });
  Words bounds;
  if (enough != is_enough.begin())
    bounds.push_back("over " + with_commas(std::prev(enough)->first));
  if (enough == is_enough.end()) return {join(bounds), is_enough.rbegin()->first};
  bounds.push_back("at most " + with_commas(enough->first));
  return {join(bounds), enough->first};
}

// The remarks that hold for every scenario of those cells.
Words shared_remarks(const Study& study, const std::vector<Scenario>& scenarios,
                     const std::vector<StudyCell>& cells) {
  std::set<std::string> keys;
  for (const StudyCell& cell : cells) keys.insert(scenario_key(study, cell));
  std::optional<Words> shared;
  for (const Scenario& each : scenarios) {
    if (!keys.contains(each.key)) continue;
    if (!shared) shared = each.remarks;
    std::erase_if(*shared,
                  [&](const auto& one) { return std::ranges::count(each.remarks, one) == 0; });
  }
  return shared.value_or(Words{});
}

// A row of the report's table of winners, or null if no cell of the case was chosen.
Json winner_json(const Study& study, const std::vector<Scenario>& scenarios, const Case& each,
                 const std::string& against) {
  std::vector<StudyCell> cells;
  for (const Entrant& entrant : each.entrants) {
    if (entrant.is_chosen()) cells.insert(cells.end(), entrant.cells.begin(), entrant.cells.end());
  }
  std::ranges::copy_if(each.failures, std::back_inserter(cells), &StudyCell::is_chosen);
  if (cells.empty()) return {};
  Words traces;
  Words failed;
  bool has_write_backs = false;
  for (const StudyCell& cell : cells) {
    traces.push_back(study.title_of(*cell.result));
    if (cell.result->error) failed.push_back(label_of(*cell.result));
    has_write_backs |= cell.result->write_backs() != 0;
  }
  const auto chosen = [&](const std::string& policy) {
    const Entrant* entrant = each.find(policy);
    return entrant != nullptr && entrant->is_chosen() ? entrant : nullptr;
  };
  const Words winners = each.winners();
  const Entrant* winner = winners.empty() ? nullptr : each.find(winners.front());
  const Entrant* base = winner != nullptr ? chosen(against) : nullptr;
  const Entrant* opt = chosen("opt");
  return {{"traces", traces},
          {"remarks", shared_remarks(study, scenarios, cells)},
          {"size", size_in_words(each.size)},
          {"frames", cells.front().result->frames},
          {"share_of_pages", cells.front().result->share_of_pages()},
          {"is_main", each.is_main},
          {"is_counted", each.is_counted},
          {"rivals", std::ranges::count_if(each.entrants, &Entrant::competes)},
          {"winners", winners},
          {"cheapest", has_write_backs ? each.winners(&Entrant::io_cost) : Words{}},
          {"failed", failed},
          {"reduction", winner != nullptr ? value_or_null(winner->reduction) : Json()},
          {"hit_ratio", winner != nullptr ? Json(winner->hit_ratio) : Json()},
          {"lead", base != nullptr ? Json(winner->hit_ratio - base->hit_ratio) : Json()},
          {"ceiling", opt != nullptr ? Json(opt->hit_ratio) : Json()},
          {"lru_match", winner != nullptr ? lru_match_json(study, scenarios, *winner) : Json()}};
}

}  // namespace

Json standings_json(const Study& study, const std::vector<Scenario>& scenarios,
                    const StudySummary& summary) {
  Json json = summary_json(summary);
  json["measure"] = measure_text(summary.measure);
  json["is_tested"] = summary.overall.evidence.count > 1;
  add_figures(json, summary.overall);
  std::size_t at = 0;
  for (const League& size : summary.sizes) add_figures(json["sizes"][at++], size);
  json["cases"] = Json::array();
  for (const Case& each : summary.cases) {
    Json row = winner_json(study, scenarios, each, summary.against);
    if (!row.is_null()) json["cases"].push_back(std::move(row));
  }
  return json;
}

}  // namespace poolbench
