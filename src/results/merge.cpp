#include "results/merge.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "poolbench/error.hpp"
#include "results/cell_json.hpp"
#include "results/commands.hpp"
#include "results/identity.hpp"
#include "results/merge_shards.hpp"

namespace poolbench {
namespace {

struct HeldCell {
  const CellResult* cell;
  const ResultPart* part;
};

// A key that is equal for two runs of the very same cell.
std::string whole_cell_key(const CellResult& cell) {
  return count_settings_key(cell) +
         canonical_text({cell.trace.name, cell.policy, policy_version_key(cell), cell.engine,
                         cell.io_requested.value_or(""), cell.page_size, cell.page_table,
                         cell.write_cost.value, load_text(cell)});
}

void check_one_build(const std::vector<ResultPart>& parts) {
  const auto build_of = [](const ResultPart& part) {
    return fields_text(part.results.header.at("tool"),
                       {"version", "commit", "compiler", "build_type"});
  };
  for (const ResultPart& part : parts) {
    if (build_of(part) == build_of(parts[0])) continue;
    throw InputError(fmt::format("{} and {} are from different builds of poolbench: ({}) and ({})",
                                 parts[0].path, part.path, build_of(parts[0]), build_of(part)));
  }
}

// Groups the parts in order of first appearance. A part that names no experiment stands alone.
std::vector<ResultParts> parts_by_experiment(const std::vector<ResultPart>& parts) {
  std::vector<ResultParts> groups;
  std::map<std::string, std::size_t> places;
  for (const ResultPart& part : parts) {
    std::size_t place = groups.size();
    if (part.results.names_experiment()) {
      place =
          places.try_emplace(part.results.header.at("experiment").at("id"), place).first->second;
    }
    if (place == groups.size()) groups.emplace_back();
    groups[place].push_back(&part);
  }
  for (std::size_t at = 0; groups.size() > 1 && at < groups.size(); ++at) {
    for (const ResultPart* part : groups[at]) {
      if (!is_shard(part->results)) continue;
      throw InputError(
          fmt::format("{} and {} are from different experiments; merge the shards of each first",
                      part->path, groups[at == 0 ? 1 : 0][0]->path));
    }
  }
  return groups;
}

void check_same_traces(const ResultParts& parts) {
  std::map<std::pair<std::string, std::uint64_t>, HeldCell> first_by_name;
  for (const ResultPart* part : parts) {
    for (const CellResult& cell : part->results.cells) {
      const std::string& name = cell.trace.name;
      const HeldCell& first =
          first_by_name
              .try_emplace({name, cell.trace.format == "workload" ? cell.seed : 0},
                           HeldCell{&cell, part})
              .first->second;
      if (first.cell->trace.digest == cell.trace.digest) continue;
      throw InputError(fmt::format("the trace {} changed between {} and {}: its digest differs",
                                   in_quotes(name), first.part->path, part->path));
    }
  }
}

void check_same_plugins(const ResultParts& parts) {
  std::map<std::string, HeldCell> first_by_policy;
  for (const ResultPart* part : parts) {
    for (const CellResult& cell : part->results.cells) {
      if (cell.error) continue;
      const HeldCell& first =
          first_by_policy.try_emplace(cell.policy, HeldCell{&cell, part}).first->second;
      if (first.cell->plugin_digest == cell.plugin_digest) continue;
      throw InputError(fmt::format("the plugin for {} changed between {} and {}",
                                   in_quotes(cell.policy), first.part->path, part->path));
    }
  }
}

void check_same_counts(const std::vector<ResultPart>& parts) {
  std::map<std::string, HeldCell> first_by_key;
  for (const ResultPart& part : parts) {
    for (const CellResult& cell : part.results.cells) {
      if (cell.error || cell.varies()) continue;
      const std::string key = count_settings_key(cell) + resolved_policy_key(cell);
      const HeldCell& first = first_by_key.try_emplace(key, HeldCell{&cell, &part}).first->second;
      for (const auto& [name, count] :
           {std::pair{"misses", &CellResult::misses}, std::pair{"hits", &CellResult::hits},
            std::pair{"evictions", &CellResult::evictions},
            std::pair{"dirty_evictions", &CellResult::dirty_evictions},
            std::pair{"final_flushes", &CellResult::final_flushes}}) {
        if (first.cell->*count == cell.*count) continue;
        throw InputError(fmt::format("conflict for {}, {}: {} is {} in {}, and {} in {}",
                                     in_quotes(cell.trace.name), cell_label(cell), name,
                                     first.cell->*count, first.part->path, cell.*count, part.path));
      }
    }
  }
}

// A cell that failed gives way to a second try that did not.
void keep_better(HeldCell& held, const HeldCell& other) {
  if (held.cell->error && !other.cell->error) held = other;
}

std::vector<HeldCell> cells_in_order(const ResultParts& parts) {
  std::map<std::uint64_t, HeldCell> by_index;
  for (const ResultPart* part : parts) {
    const bool is_indexed = part->results.names_experiment();
    for (const CellResult& cell : part->results.cells) {
      const std::uint64_t index = is_indexed ? cell.index.value() : by_index.size();
      const auto [place, is_new] = by_index.try_emplace(index, HeldCell{&cell, part});
      HeldCell& held = place->second;
      if (!is_new && whole_cell_key(*held.cell) != whole_cell_key(cell)) {
        throw InputError(fmt::format("conflict: cell {} has different settings in {} and {}", index,
                                     held.part->path, part->path));
      }
      keep_better(held, {&cell, part});
    }
  }
  std::vector<HeldCell> cells;
  cells.reserve(by_index.size());
  for (const auto& [index, cell] : by_index) cells.push_back(cell);
  return cells;
}

// Leaves out the cells that an earlier experiment has already.
void append_new_cells(std::vector<HeldCell>& cells, const std::vector<HeldCell>& more,
                      std::map<std::string, std::size_t>& places) {
  const std::size_t earlier = cells.size();
  for (const HeldCell& held : more) {
    const std::size_t place =
        places.try_emplace(whole_cell_key(*held.cell), cells.size()).first->second;
    if (place < earlier) {
      keep_better(cells[place], held);
    } else {
      cells.push_back(held);
    }
  }
}

// Takes each field from the first part that has it, except that "started" is the earliest.
Json header_of(const ResultParts& parts) {
  Json header = Json::object();
  for (const ResultPart* part : parts) {
    for (const auto& field : part->results.header.items()) {
      const std::string& key = field.key();
      if (key == "runs" || key == "trace_samples" || key == "targets") continue;
      if (!header.contains(key) || (key == "started" && field.value() < header.at(key))) {
        header[key] = field.value();
      }
    }
  }
  return header;
}

void add_lists(Results& results, const ResultParts& parts, const std::vector<HeldCell>& cells) {
  std::map<Json, const TraceSample*> samples;
  std::set<std::string> targets;
  for (const ResultPart* part : parts) {
    for (const TraceSample& sample : part->results.trace_samples)
      samples.try_emplace(sample.digest, &sample);
    for (const TargetResult& target : part->results.targets) {
      if (targets.insert(canonical_text(json_of(target))).second) results.targets.push_back(target);
    }
  }
  if (!targets.empty()) results.header["targets"] = Json::array();
  std::set<std::pair<std::string, std::string>> traces;
  for (const HeldCell& held : cells) {
    const TraceSummary& trace = held.cell->trace;
    const auto sample = samples.find(trace.digest);
    if (sample != samples.end() && traces.emplace(trace.name, trace.digest).second) {
      results.header["trace_samples"] = Json::array();
      results.trace_samples.push_back(*sample->second);
    }
  }
}

void add_cells(Merged& merged, const std::vector<HeldCell>& cells, bool keeps_indexes) {
  const std::string machine = machine_text(merged.results.header.at("machine"));
  bool has_other_machines = false;
  for (const HeldCell& held : cells) {
    CellResult& cell = merged.results.cells.emplace_back(*held.cell);
    if (!keeps_indexes) cell.index.reset();
    const Json own = cell.machine.value_or(held.part->results.header.at("machine"));
    if (machine_text(own) == machine) continue;
    cell.machine = own;
    has_other_machines = true;
  }
  if (has_other_machines) {
    merged.notes.emplace_back("the cells ran on different machines, so their times do not compare");
  }
}

}  // namespace

Merged merge_results(const std::vector<ResultPart>& parts, const std::string& output,
                     const Words& merge_command) {
  for (const ResultPart& part : parts) {
    if (!part.results.header.contains("advice")) continue;
    throw InputError(part.path +
                     " holds advice, which has no cells to merge; 'report' takes several files");
  }
  check_one_build(parts);
  std::vector<ResultParts> experiments = parts_by_experiment(parts);
  ResultParts ordered;
  std::vector<HeldCell> cells;
  std::map<std::string, std::size_t> places;
  Words gaps;
  for (ResultParts& group : experiments) {
    const bool is_indexed = group[0]->results.names_experiment();
    if (is_indexed) {
      check_and_order_shards(group);
      check_same_traces(group);
      check_same_plugins(group);
    }
    const std::vector<HeldCell> own = cells_in_order(group);
    if (is_indexed) {
      for (const std::string& gap : shard_gaps(group, own.size())) gaps.push_back(gap);
    } else if (!group[0]->results.is_complete()) {
      gaps.push_back(group[0]->path + " is incomplete");
    }
    append_new_cells(cells, own, places);
    ordered.insert(ordered.end(), group.begin(), group.end());
  }
  check_same_counts(parts);

  Merged merged{{}, gaps};
  Json& header = merged.results.header = header_of(ordered);
  header["complete"] = gaps.empty();
  const Results& first = ordered[0]->results;
  if (experiments.size() > 1) {
    header.erase("experiment");
    header["command"] = words_json(merge_command);
    header["merged_commands"] = header["standalone_commands"] = Json::array();
    for (const ResultParts& group : experiments) {
      const Json& own = group[0]->results.header;
      for (const Json& command :
           own.value("merged_commands", Json::array({own.value("command", Json())}))) {
        header["merged_commands"].push_back(command);
      }
      for (const Words& command : standalone_commands(own)) {
        header["standalone_commands"].push_back(command);
      }
    }
  } else if (first.names_experiment()) {
    header["experiment"] = merged_experiment(ordered, gaps.empty());
    if (first.header.value("command", Json()).is_array()) {
      header["command"] = unsharded_command(first, output);
    }
  }
  add_lists(merged.results, ordered, cells);
  add_cells(merged, cells, experiments.size() == 1);
  return merged;
}

}  // namespace poolbench
