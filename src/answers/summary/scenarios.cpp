#include "answers/summary/scenarios.hpp"

#include <fmt/format.h>

#include <set>

#include "answers/summary/cases.hpp"
#include "base/wording.hpp"
#include "results/identity.hpp"

namespace poolbench {
namespace {

// When a setting is worth a remark.
enum class Told : std::uint8_t { kAlways, kIfItVaries, kIfItVariesOnTheTrace };

// Every setting that keeps scenarios apart, in words. One that does not apply has none.
std::vector<std::pair<std::string, Told>> worded_settings(const Study& study,
                                                          const StudyCell& own) {
  using enum Told;
  const CellResult& cell = *own.result;
  const Json& machine = study.files[own.file]->header.at("machine");
  return {
      {cell.sampling ? fmt::format("estimate from a {:g}% sample", 100 * cell.sample_rate()) : "",
       kAlways},
      {cell.warmup != 0 ? "warm-up of " + with_commas(cell.warmup) : "", kAlways},
      {cell.engine + " engine", kIfItVaries},
      {load_text(cell), kAlways},
      {io_text(cell), kIfItVaries},
      // A simulation counts the same on every machine.
      {cell.engine == "sim" ? "" : fields_text(machine, {"cpu", "kernel"}), kIfItVaries},
      // A trace may bring its own page size, so a difference between traces is no news.
      {with_commas(cell.page_size) + "-byte pages", kIfItVariesOnTheTrace},
      {cell.page_table + " page table", kIfItVaries},
      {fmt::format("seed {}", cell.seed), kIfItVaries},
      {"write cost " + number_text(cell.write_cost.value), kIfItVaries}};
}

void add_remarks(const Study& study, std::vector<Scenario>& scenarios) {
  // The values that each setting takes, on all traces or on one.
  std::map<std::pair<std::size_t, std::string>, std::set<std::string>> values;
  const auto for_each_setting = [&](auto visit) {
    for (Scenario& each : scenarios) {
      std::size_t at = 0;
      for (const auto& [words, told] : worded_settings(study, each.cells.front())) {
        const bool is_by_trace = told == Told::kIfItVariesOnTheTrace;
        auto& seen = values[{at++, is_by_trace ? study.title_of(each.first()) : ""}];
        if (!words.empty()) visit(each, words, told, seen);
      }
    }
  };
  for_each_setting([](Scenario&, const auto& words, Told, auto& seen) { seen.insert(words); });
  for_each_setting([](Scenario& each, const auto& words, Told told, const auto& seen) {
    if (told == Told::kAlways || seen.size() > 1) each.remarks.push_back(words);
  });
  std::map<std::pair<std::string, Words>, int> uses;
  for (const Scenario& each : scenarios) ++uses[{study.title_of(each.first()), each.remarks}];
  for (Scenario& each : scenarios) {
    if (uses.at({study.title_of(each.first()), each.remarks}) == 1) continue;
    each.remarks.push_back("digest " + each.first().trace.digest.substr(0, 8));
  }
}

// Whether either cell can stand for both. Timings from two files never can.
bool is_repeat(const Study& study, const StudyCell& one, const StudyCell& other) {
  if (one.result->latency_ns && study.paths[one.file] != study.paths[other.file]) return false;
  return repeats(*one.result, *other.result);
}

// The cells share a key. Files that disagree on one of them each get a scenario.
void add_scenarios(const Study& study, const std::vector<StudyCell>& cells, const Words& remarks,
                   std::vector<Scenario>& scenarios) {
  const auto by_file = groups_of(cells, [&](const auto& cell) { return study.paths[cell.file]; });
  const auto twins_key = [](const StudyCell& cell) {
    return std::pair(label_of(*cell.result), cell.result->frames);
  };
  const auto intervals = [](const StudyCell& cell) {
    return cell.result->series ? cell.result->series->hit_ratio.size() : 0;
  };
  Scenario scenario{scenario_key(study, cells.front()), {}, remarks};
  for (const auto& twins : groups_of(cells, twins_key)) {
    const auto is_same = [&](const auto& cell) { return is_repeat(study, twins.front(), cell); };
    if (!std::ranges::all_of(twins, is_same)) {
      if (by_file.size() == 1) throw two_results_error(study, twins.front());
      for (const auto& own : by_file) {
        add_scenarios(study, own, {"from " + study.paths[own.front().file]}, scenarios);
      }
      return;
    }
    scenario.cells.push_back(std::ranges::max(twins, {}, intervals));
  }
  scenarios.push_back(std::move(scenario));
}

}  // namespace

std::vector<Scenario> scenarios_of(const Study& study, const std::vector<StudyCell>& finished) {
  std::vector<Scenario> scenarios;
  const auto key_of = [&](const StudyCell& cell) { return scenario_key(study, cell); };
  for (const auto& alike : groups_of(finished, key_of)) add_scenarios(study, alike, {}, scenarios);
  add_remarks(study, scenarios);
  return scenarios;
}

// It begins with what keeps cases apart, so cells that the summary does not compare share no panel.
std::string settings_key(const Study& study, const StudyCell& cell) {
  std::string key = subject_of(*cell.result, "", Measure::kIoCost);
  for (const auto& [words, told] : worded_settings(study, cell)) key += "\n" + words;
  return key;
}

std::string scenario_key(const Study& study, const StudyCell& cell) {
  const TraceSummary& trace = cell.result->trace;
  return fmt::format("{}\n{} {} {}", study.title_of(*cell.result), trace.digest,
                     join(trace.flaws()), settings_key(study, cell));
}

std::string io_text(const CellResult& cell) {
  return (cell.io ? *cell.io + " I/O" : "") +
         (cell.memory_backed.value_or(false) ? " to memory, not a device" : "");
}

}  // namespace poolbench
