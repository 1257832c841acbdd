// The summary, as tools/plotting/summary.py reads it.
#include "answers/summary/render.hpp"

#include <set>

#include "answers/summary/league.hpp"
#include "base/spec.hpp"
#include "base/wording.hpp"
#include "experiment/document.hpp"

namespace poolbench {
namespace {

Json speed_json(const Entrant* entrant) {
  if (entrant == nullptr || !entrant->first().has_load()) return {};
  return {{"throughput", 1 / std::max(entrant->median(Measure::kThroughput), 1e-12)},
          {"p99", entrant->median(Measure::kP99)},
          {"latch", entrant->first().latch.value_or("")},
          {"rate_kept", entrant->kept_rate()}};
}

// The league's cases are those that count.
void add_figures(Json& json, const League& league, const Cases& cases, Measure measure) {
  const Case* heaviest =
      traits_of(measure).is_time() && !cases.empty() ? &heaviest_of(cases) : nullptr;
  json["case_count"] = league.cases;
  json["is_tested"] = league.evidence.count > 1;
  json["timed_case"] = heaviest != nullptr ? heaviest->name() : "";
  std::size_t at = 0;
  for (const Standing& each : league.standings) {
    Json& own = json["policies"][at++];
    own["is_leader"] = std::ranges::count(league.leaders, each.policy) != 0;
    own["hit_ratio"] = each.mean_hit_ratio;
    own["reductions"] = each.reductions;
    own["speed"] = speed_json(heaviest != nullptr ? heaviest->find(each.policy) : nullptr);
    for (const double share : {0.1, 0.25, 0.5, 0.75, 0.9}) {
      own["box"].push_back(quantile_of(each.reductions, share));
    }
  }
}

// A league for each size, for each trace, and for each trace at each size. An empty name means all.
Json parts_json(const StudySummary& summary) {
  std::map<std::pair<std::string, std::string>, Cases> parts;
  for (const Case& each : summary.cases) {
    if (!each.is_counted) continue;
    const std::string size = size_in_words(each.size);
    for (const auto& key : {std::pair(each.title, size), {each.title, ""}, {"", size}}) {
      parts[key].push_back(&each);
    }
  }
  Json all = Json::array();
  for (const auto& [key, cases] : parts) {
    League league = league_of(cases, summary.against);
    league.sentence = verdict_of(league, cases, summary);
    Json& json = all.emplace_back(Json{{"trace", key.first}, {"size", key.second}});
    add_league(json, league);
    add_figures(json, league, cases, summary.measure);
  }
  return all;
}

Json sweep_json(const Sweep& sweep) {
  Json points = Json::array();
  for (const auto& [place, mean] : sweep.means) {
    Json values = Json::array();
    for (const double value : place) values.push_back(parameter_json(value));
    points.push_back({values, mean});
  }
  return {{"policy", sweep.policy},
          {"sentence", sweep.sentence},
          {"axes", sweep.axes},
          {"points", points}};
}

// What `run --why` found, if it was asked about one of the winners.
std::string reason_for(const Case& each, const StudySummary& summary) {
  for (const std::string& winner : each.winners()) {
    const std::optional<Why>& why = each.find(winner)->first().why;
    if (why && summary.measure == Measure::kMisses) return why->reason;
  }
  return "";
}

// The best of those whose hints an engine could give, if the winner's are perfect.
Json plain_winner_json(Case each, const Entrant& winner) {
  if (!has_perfect_hints(winner.first())) return {};
  std::erase_if(each.entrants, [](const Entrant& own) { return has_perfect_hints(own.first()); });
  const Words winners = each.winners();
  if (winners.empty()) return {};
  return {listed(winners), value_or_null(each.find(winners.front())->reduction)};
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
                 const StudySummary& summary) {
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
  const Entrant* base = winner != nullptr ? chosen(summary.against) : nullptr;
  const Entrant* opt = chosen("opt");
  Words names;
  for (const std::string& name : winners) {
    names.push_back(name + (has_perfect_hints(each.find(name)->first()) ? " (perfect hints)" : ""));
  }
  return {{"title", each.title},
          {"traces", traces},
          {"remarks", shared_remarks(study, scenarios, cells)},
          {"size", size_in_words(each.size)},
          {"frames", cells.front().result->frames},
          {"share_of_pages", cells.front().result->share_of_pages()},
          {"is_main", each.is_main},
          {"is_counted", each.is_counted},
          {"rivals", std::ranges::count_if(each.entrants, &Entrant::competes)},
          {"winners", names},
          {"reason", reason_for(each, summary)},
          {"plain_winner", winner != nullptr ? plain_winner_json(each, *winner) : Json()},
          {"speed", speed_json(winner)},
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
  json["measure"] = traits_of(summary.measure).noun;
  json["is_by_time"] = traits_of(summary.measure).is_time();
  json["trace"] = json["size"] = "";
  Cases counted_cases;
  for (const Case& each : summary.cases) {
    if (each.is_counted) counted_cases.push_back(&each);
  }
  add_figures(json, summary.overall, counted_cases, summary.measure);
  json["parts"] = parts_json(summary);
  json["sizes"] = json["sweeps"] = json["cases"] = Json::array();
  for (const League& size : summary.sizes) json["sizes"].push_back(size_in_words(size.size));
  for (const Sweep& sweep : summary.sweeps) json["sweeps"].push_back(sweep_json(sweep));
  for (const Case& each : summary.cases) {
    Json row = winner_json(study, scenarios, each, summary);
    if (!row.is_null()) json["cases"].push_back(std::move(row));
  }
  return json;
}

}  // namespace poolbench
