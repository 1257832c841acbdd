#include "answers/summary/cases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "answers/summary/study.hpp"
#include "base/numbers.hpp"
#include "base/sorting.hpp"
#include "results/identity.hpp"

namespace poolbench {
namespace {

// For each digest, the digest that stands for it: a workload is one trace whatever its seed.
std::map<std::string, std::string> trace_keys(const std::vector<StudyCell>& cells) {
  std::map<std::string, std::string> keys;
  std::map<std::pair<std::string, std::uint64_t>, std::map<std::uint64_t, std::string>> workloads;
  for (const StudyCell& cell : cells) {
    const TraceSummary& trace = cell.result->trace;
    std::string key = trace.digest;
    if (trace.format == "workload") {
      auto& by_seed = workloads[{trace.name, trace.references}];
      const std::string sibling = by_seed.empty() ? key : keys.at(by_seed.begin()->second);
      if (by_seed.try_emplace(cell.result->seed, trace.digest).second) key = sibling;
    }
    keys.try_emplace(trace.digest, key);
  }
  return keys;
}

std::string with_remarks(const std::string& spec, const Words& remarks) {
  return remarks.empty() ? spec : spec + " (" + join(remarks) + ")";
}

// What the hints did to the cell, if its policy listens.
Words hint_remarks(const CellResult& cell, double noise, bool do_sources_vary) {
  Words remarks;
  if (!cell.uses_hints) return remarks;
  if (cell.hints == "oracle") {
    remarks.emplace_back("oracle");
  } else if (do_sources_vary && cell.hints != "trace") {
    remarks.push_back(cell.hints == "none" ? "no hints" : cell.hints + " hints");
  }
  if (noise != 0) remarks.push_back("noise " + number_text(noise));
  return remarks;
}

// What is known of the code behind a cell. Exact counts show a change of build by themselves.
std::string code_of(const Study& study, const StudyCell& cell) {
  const Json& tool = study.files[cell.file]->header.at("tool");
  return cell.result->varies() ? fields_text(tool, {"version", "commit"}) : "";
}

// Where a name stands for several versions of a policy, or files disagree on one of its cells, it
// gets each file's name. So versions from before and after a change compete as rivals.
Words entrant_names(const Study& study) {
  std::set<std::string> sources;
  for (const StudyCell& cell : study.cells) {
    if (cell.result->uses_hints) sources.insert(cell.result->hints);
  }
  std::vector<Words> remarks;
  std::map<std::string, const StudyCell*> twins;
  std::map<std::string, std::map<std::string, std::set<std::size_t>>> files_by_version;
  std::set<std::string> disputed;
  for (const StudyCell& cell : study.cells) {
    const CellResult& result = *cell.result;
    remarks.push_back(hint_remarks(result, result.hint_noise.value, sources.size() > 1));
    if (result.error) continue;
    const std::string name = with_remarks(result.policy, remarks.back());
    const std::string version = policy_version_key(result);
    files_by_version[name][version].insert(cell.file);
    if (files_by_version[name].size() > 1) disputed.insert(name);
    const StudyCell& twin =
        *twins.try_emplace(name + version + count_settings_key(result), &cell).first->second;
    if (repeats(*twin.result, result) && code_of(study, twin) == code_of(study, cell)) continue;
    if (twin.file == cell.file) throw two_results_error(study, cell);
    disputed.insert(name);
  }
  Words names;
  for (const StudyCell& cell : study.cells) {
    Words& own = remarks[names.size()];
    const std::string name = with_remarks(cell.result->policy, own);
    if (disputed.contains(name)) {
      own.push_back(study.paths[cell.file]);
      const auto is_here = [&](const auto& each) { return each.second.contains(cell.file); };
      if (std::ranges::count_if(files_by_version[name], is_here) > 1) {
        own.push_back("version " + cell.result->plugin_digest.value_or("").substr(0, 8));
      }
    }
    names.push_back(with_remarks(cell.result->policy, own));
  }
  return names;
}

// Rivals have the same frames. Only a share of a workload's pages may differ, with the seed.
std::uint64_t frames_to_share(const CellResult& cell, const SizeName& size) {
  const bool follows_seed =
      cell.trace.format == "workload" && size.is_exact && size.text.ends_with('%');
  const auto percent = parse_quantity(size.text.substr(0, size.text.size() - 1));
  return follows_seed &&
                 share_of(percent.value_or(0) / 100, cell.trace.distinct_pages) == cell.frames
             ? 0
             : cell.frames;
}

// What rivals must share as well, if they are ranked by time.
std::string timing_key(const Study& study, const StudyCell& cell) {
  CellResult own = *cell.result;
  if (own.engine != "disk" || !(own.error || (own.latency_ns && own.latency_ns->all.p99))) {
    throw InputError(study.paths[cell.file] + " has cells that were not timed on disk, and so " +
                     "cannot be ranked by throughput or p99");
  }
  own.io = own.io_requested;  // which a cell that failed has too
  own.memory_backed.reset();
  return timing_setup_of(own) +
         machine_text(own.machine.value_or(study.files[cell.file]->header.at("machine")));
}

std::set<std::string> digests_of(const Entrant& entrant) {
  std::set<std::string> digests;
  for (const StudyCell& cell : entrant.cells) digests.insert(cell.result->trace.digest);
  return digests;
}

// A time from each repeat, in any one unit. Empty if they are too few to tell its spread.
std::vector<double> repeats_of(const Entrant& entrant, Measure measure) {
  std::vector<double> times;
  for (const StudyCell& cell : entrant.cells) {
    const RepeatSamples samples = cell.result->samples.value_or(RepeatSamples{});
    if (measure == Measure::kThroughput) {
      times.insert(times.end(), samples.seconds.begin(), samples.seconds.end());
    } else if (measure == Measure::kP99 && samples.p99_ns) {
      times.insert(times.end(), samples.p99_ns->begin(), samples.p99_ns->end());
    }
  }
  return times.size() < kTellingRepeats ? std::vector<double>{} : times;
}

bool is_within_noise(const Entrant& better, const Entrant& worse, Measure measure) {
  const std::vector<double> low = repeats_of(better, measure);
  const std::vector<double> high = repeats_of(worse, measure);
  if (worse.score <= better.score * (1 + kNoiseUnderLoad)) return true;
  if (!low.empty() && !high.empty()) return std::ranges::min(high) <= std::ranges::max(low);
  return worse.score <= better.score * (1 + traits_of(measure).timing_noise);
}

void merge_close_tiers(std::vector<Entrant>& entrants, Measure measure) {
  std::vector<Entrant*> rivals;
  for (Entrant& entrant : entrants) {
    if (entrant.competes()) rivals.push_back(&entrant);
  }
  sort_by(rivals, [](const Entrant* each) { return each->score; });
  const Entrant* head = nullptr;
  for (Entrant* rival : rivals) {
    if (head == nullptr || !is_within_noise(*head, *rival, measure)) head = rival;
    rival->tier = head->score;
  }
}

// An entrant that lacks a seed of a workload has met other references than its rivals, and is
// left out.
void score_entrants(Case& each, Measure measure) {
  const MeasureTraits& traits = traits_of(measure);
  std::set<std::string> digests;
  for (const Entrant& entrant : each.entrants) digests.merge(digests_of(entrant));
  const auto lacks_seed = [&](const Entrant& own) { return digests_of(own) != digests; };
  for (const Entrant& own : each.entrants) {
    if (own.is_chosen() && lacks_seed(own)) each.short_of_seeds.push_back(own.policy);
  }
  std::erase_if(each.entrants, lacks_seed);
  for (Entrant& entrant : each.entrants) {
    std::map<std::uint64_t, std::vector<double>> repeats;
    std::map<std::uint64_t, std::vector<double>> hit_ratios;
    for (const StudyCell& cell : entrant.cells) {
      const CellResult& result = *cell.result;
      if (!repeats.contains(result.seed)) entrant.io_cost += result.cost();
      hit_ratios[result.seed].push_back(result.hit_ratio);
      repeats[result.seed].push_back(traits.score(result));
    }
    for (const auto& [seed, scores] : repeats) entrant.score_by_seed[seed] = median_of(scores);
    for (const auto& [seed, score] : entrant.score_by_seed) entrant.score += score;
    for (const auto& [seed, ratios] : hit_ratios) entrant.hit_ratio += median_of(ratios);
    entrant.hit_ratio /= static_cast<double>(hit_ratios.size());
    entrant.score /= static_cast<double>(entrant.score_by_seed.size());
    entrant.io_cost /= static_cast<double>(entrant.score_by_seed.size());
    entrant.tier = entrant.score;
  }
  if (traits.is_time() || each.first->varies()) merge_close_tiers(each.entrants, measure);
}

}  // namespace

double Entrant::median(Measure measure) const {
  std::vector<double> scores;
  for (const StudyCell& cell : cells) scores.push_back(traits_of(measure).score(*cell.result));
  return median_of(scores);
}

bool Entrant::kept_rate() const {
  return std::ranges::all_of(
      cells, [](const StudyCell& cell) { return cell.result->rate_kept.value_or(true); });
}

const Entrant* Case::find(const std::string& policy) const {
  const auto found = std::ranges::find(entrants, policy, &Entrant::policy);
  return found == entrants.end() ? nullptr : &*found;
}

Words Case::winners(double Entrant::*figure) const {
  Words names;
  double best = 0;
  for (const Entrant& entrant : entrants) {
    if (!entrant.competes() || (!names.empty() && entrant.*figure > best)) continue;
    if (entrant.*figure < best) names.clear();
    best = entrant.*figure;
    names.push_back(entrant.policy);
  }
  return names;
}

std::string Case::origin() const {
  if (first->trace.format != "workload") return trace_key;
  Words parts = split(first->trace.name, ':');
  const auto is_no_seed = [](const std::string& part) { return !part.starts_with("seed="); };
  parts.erase(std::remove_if(parts.begin() + 1, parts.end(), is_no_seed), parts.end());
  return join(parts);
}

std::string Case::name() const {
  return title + " at " + size_in_words(size) + (load.empty() ? "" : " with " + load);
}

std::vector<Case> cases_of(const Study& study, Measure measure) {
  const std::map<std::string, std::string> keys = trace_keys(study.cells);
  const std::vector<SizeName> sizes = name_sizes(study.cells);
  const Words names = entrant_names(study);
  const bool is_time = traits_of(measure).is_time();
  std::map<std::string, std::string> first_scans;
  std::vector<Case> cases;
  std::map<std::tuple<std::string, std::string, std::uint64_t>, std::size_t> case_places;
  std::map<std::pair<std::size_t, std::string>, std::size_t> entrant_places;
  for (std::size_t at = 0; at < study.cells.size(); ++at) {
    const CellResult& result = *study.cells[at].result;
    std::string key = keys.at(result.trace.digest);
    // Scan hints follow page numbers, so they can differ between copies.
    if (const auto& scan = result.scan_digest) {
      if (first_scans.try_emplace(result.trace.digest, *scan).first->second != *scan) key += *scan;
    }
    std::string subject = subject_of(result, key, measure);
    if (is_time) subject += timing_key(study, study.cells[at]);
    const std::tuple case_key(subject, sizes[at].text, frames_to_share(result, sizes[at]));
    const std::size_t place = case_places.try_emplace(case_key, cases.size()).first->second;
    if (place == cases.size()) {
      cases.push_back({key, subject, study.title_of(result), sizes[at].text, &result});
      if (is_time || result.varies()) cases.back().load = load_text(result);
    }
    if (result.error) {
      cases[place].failures.push_back(study.cells[at]);
      continue;
    }
    std::vector<Entrant>& entrants = cases[place].entrants;
    const auto [own, is_new] = entrant_places.try_emplace({place, names[at]}, entrants.size());
    if (is_new) entrants.push_back({names[at]});
    entrants[own->second].cells.push_back(study.cells[at]);
  }
  for (Case& each : cases) score_entrants(each, measure);
  return cases;
}

Case contest_among(const std::vector<StudyCell>& cells) {
  Case contest{.first = cells.front().result};
  for (const StudyCell& cell : cells) contest.entrants.push_back({label_of(*cell.result), {cell}});
  score_entrants(contest, Measure::kMisses);
  return contest;
}

std::string subject_of(const CellResult& cell, const std::string& trace_key, Measure measure) {
  return canonical_text(
      {trace_key, conditions_key(cell), measure == Measure::kIoCost ? cell.write_cost.value : 0});
}

InputError two_results_error(const Study& study, const StudyCell& cell) {
  return InputError(fmt::format("{} has two different results for {} ({})", study.paths[cell.file],
                                in_quotes(cell.result->trace.name), cell_label(*cell.result)));
}

std::string label_of(const CellResult& cell) {
  return label_of(cell, cell.policy, cell.hint_noise.value);
}

std::string label_of(const CellResult& cell, const std::string& spec, double noise) {
  return with_remarks(spec, hint_remarks(cell, noise, true));
}

double reduction_of(double base, double own) {
  return base == own ? 0 : (base - own) / std::max(base, own);
}

}  // namespace poolbench
