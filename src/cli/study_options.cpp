#include "cli/study_options.hpp"

#include <algorithm>

#include "cli/amounts.hpp"
#include "experiment/experiment.hpp"
#include "experiment/policies.hpp"
#include "poolbench/error.hpp"
#include "results/cell_json.hpp"

namespace poolbench {
namespace {

struct CellFilter {
  const char* kind;
  /// What the cell is called in a message.
  std::string (*name_of)(const CellSettings& cell);
  bool (*matches)(const CellSettings& cell, const std::string& wanted);
};

constexpr CellFilter kByTrace{"trace", [](const CellSettings& cell) { return cell.trace.name; },
                              [](const CellSettings& cell, const std::string& wanted) {
                                const std::string& name = cell.trace.name;
                                if (cell.trace.format == "workload")
                                  return is_spec_or_its_name(name, wanted);
                                return name == to_utf8(wanted) ||
                                       name.ends_with("/" + to_utf8(wanted));
                              }};

constexpr CellFilter kByPolicy{"policy", [](const CellSettings& cell) { return cell.policy; },
                               [](const CellSettings& cell, const std::string& wanted) {
                                 return is_spec_or_its_name(cell.policy, wanted);
                               }};

constexpr CellFilter kByFrames{
    "pool size", [](const CellSettings& cell) { return std::to_string(cell.frames); },
    [](const CellSettings& cell, const std::string& wanted) {
      const auto page_size = std::max(cell.page_size, std::uint64_t{1});
      const EngineProfile engine = engine_profile(cell.trace.engine.value_or(""));
      return cell.frames ==
             frames_of(parse_frames(wanted), cell.trace.distinct_pages, page_size, engine);
    }};

[[noreturn]] void refuse_filter(const std::vector<StudyCell>& cells, const CellFilter& filter,
                                const std::string& wanted) {
  constexpr std::size_t kMostNamed = 30;
  Words known;
  for (const StudyCell& cell : cells) {
    if (std::ranges::count(known, filter.name_of(*cell.result)) != 0) continue;
    known.push_back(known.size() < kMostNamed ? filter.name_of(*cell.result) : "...");
    if (known.size() > kMostNamed) break;
  }
  throw InputError(std::string("no cell has the ") + filter.kind + " " + in_quotes(wanted) +
                   "; there are " + join(known));
}

void require_match(const std::vector<StudyCell>& cells, const CellFilter& filter,
                   const std::string& wanted) {
  const auto matches = [&](const StudyCell& cell) { return filter.matches(*cell.result, wanted); };
  if (!cells.empty() && std::ranges::none_of(cells, matches)) refuse_filter(cells, filter, wanted);
}

void keep_matching(std::vector<StudyCell>& cells, const CellFilter& filter, const Words& wanted) {
  if (wanted.empty()) return;
  for (const std::string& each : wanted) require_match(cells, filter, each);
  std::erase_if(cells, [&](const StudyCell& cell) {
    return std::ranges::none_of(
        wanted, [&](const std::string& each) { return filter.matches(*cell.result, each); });
  });
}

Words with_names_for_titles(const Words& wanted, const Study& study) {
  Words names;
  for (const std::string& each : wanted) {
    const std::size_t before = names.size();
    const auto matches = [&](const StudyCell& cell) {
      return kByTrace.matches(*cell.result, each);
    };
    if (std::ranges::none_of(study.cells, matches)) {
      for (const auto& [name, title] : study.titles) {
        if (title == to_utf8(each)) names.push_back(name);
      }
    }
    if (names.size() == before) names.push_back(each);
  }
  return names;
}

// The others stay, since one of them may be the baseline.
void choose_by_policy(std::vector<StudyCell>& cells, const Words& items) {
  if (items.empty() || cells.empty()) return;
  for (StudyCell& cell : cells) cell.is_chosen = false;
  for (const std::string& item : items) {
    const bool is_wanted = !item.starts_with('-');
    const std::string spec = item.substr(is_wanted ? 0 : 1);
    const bool is_all = lower(spec) == "all";
    if (!is_all) require_match(cells, kByPolicy, spec);
    for (StudyCell& cell : cells) {
      if (is_all || kByPolicy.matches(*cell.result, spec)) cell.is_chosen = is_wanted;
    }
  }
  if (std::ranges::none_of(cells, &StudyCell::is_chosen)) {
    throw InputError("--policy leaves out every policy; write it as in all,-mru");
  }
}

}  // namespace

Options StudyOptions::options(const Options& own) {
  Options all{
      {"RESULT", &paths_, "FILE", "Result files, from run, curve or merge", {}, true},
      {"--against", &against_, "SPEC",
       "The policy that reductions are taken against. Default: lru"},
      {"--by", &measure_, "",
       "What to rank by; io-cost counts write-backs too. Default: p99 at a rate, throughput under "
       "load, or else misses",
       kMeasureNames},
      {"--name", &namings_, "TRACE=NAME", "What to call a trace; may repeat"},
      {"--trace", &traces_, "NAME",
       "Only this trace: a path, file name, title or workload; may repeat"},
      {"--policy", &policies_, "LIST", "Only these, or all,-mru; a name covers all its specs"},
      {"--frames", &frames_, "LIST", "Only these sizes: counts, bytes or shares, as in run"}};
  all.insert(all.begin() + 1, own.begin(), own.end());
  return all;
}

Study StudyOptions::read() {
  Study study;
  for (const std::string& path : paths_)
    study.add(path, files_.emplace_back(read_result_file(path)));
  Study unnamed = study;
  unnamed.title_traces();
  study.title_traces(namings_);
  keep_matching(study.cells, kByTrace,
                with_names_for_titles(with_names_for_titles(traces_, study), unnamed));
  keep_matching(study.cells, kByFrames, size_items(frames_));
  choose_by_policy(study.cells, list_items(policies_));
  return study;
}

SummaryOptions StudyOptions::summary_options() const {
  if (measure_.empty()) return {against_};
  return {against_, enumerator_named<Measure>(kMeasureNames, measure_)};
}

}  // namespace poolbench
