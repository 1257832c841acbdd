#include <fmt/format.h>

#include <set>

#include "base/text_grid.hpp"
#include "results/cell_json.hpp"
#include "results/text/render.hpp"

namespace poolbench {
namespace {

// The answers for the cell's trace and policy: the frames for each ratio, then why some have none.
Words target_values(const CellResult& cell, const std::vector<TargetResult>& targets,
                    const std::set<double>& ratios) {
  Words values(ratios.size() + 1);
  for (const TargetResult& target : targets) {
    if (target.trace != cell.trace.name || target.policy != cell.policy ||
        target.seed != cell.seed) {
      continue;
    }
    const auto column = std::distance(ratios.begin(), ratios.find(target.hit_ratio));
    if (target.frames) values[column] = std::to_string(*target.frames);
    if (target.reason) values.back() = csv_text(*target.reason);
  }
  return values;
}

using CsvColumns = std::vector<std::pair<std::string, Json::json_pointer>>;

// Scripts may count columns, so these never change, and the answers to --target follow them.
CsvColumns first_columns() {
  std::vector<std::pair<std::string, std::string>> columns{
      {"trace", "/trace/name"},
      {"format", "/trace/format"},
      {"digest", "/trace/digest"},
      {"distinct_pages", "/trace/distinct_pages"}};
  for (const std::string field :
       {"policy",     "frames",          "engine",        "io",         "page_size",
        "page_table", "warmup",          "hints",         "hint_noise", "reads_future",
        "seed",       "references",      "hits",          "misses",     "hit_ratio",
        "evictions",  "dirty_evictions", "final_flushes", "write_cost", "io_cost",
        "disk_reads", "disk_writes",     "seconds"}) {
    columns.emplace_back(field, "/" + field);
  }
  for (const char* kind : {"all", "hit", "miss"}) {
    for (const char* statistic : {"mean", "p50", "p90", "p99", "p999", "max"}) {
      columns.emplace_back(fmt::format("{}_{}_ns", kind, statistic),
                           fmt::format("/latency_ns/{}/{}", kind, statistic));
    }
  }
  columns.emplace_back("sample_rate", "/sampling/rate");
  columns.emplace_back("error", "/error");
  return {columns.begin(), columns.end()};
}

CsvColumns last_columns(const Results& results) {
  CsvColumns columns;
  for (const char* field :
       {"size", "pool_bytes", "miss_ratio", "lru_frames_to_match", "clients", "latch", "cleaners",
        "rate", "counts_vary", "references_per_second", "rate_kept", "latch_wait_seconds",
        "policy_latch_wait_seconds", "frame_wait_seconds", "writes_waited_for", "cleaner_writes"}) {
    columns.emplace_back(field, Json::json_pointer() / field);
  }
  std::set<std::string> parameters;
  for (const CellResult& cell : results.cells) {
    for (const auto& parameter : cell.parameters.items()) parameters.insert(parameter.key());
  }
  for (const std::string& name : parameters) {
    columns.emplace_back("parameter_" + name, Json::json_pointer("/parameters") / name);
  }
  return columns;
}

void add_names(Words& row, const CsvColumns& columns) {
  for (const auto& [name, place] : columns) row.push_back(csv_text(name));
}

void add_values(Words& row, const CsvColumns& columns, const Json& run) {
  for (const auto& [name, place] : columns) {
    const Json value = run.contains(place) ? run.at(place) : Json();
    row.push_back(value.is_string() ? csv_text(value.get<std::string>())
                                    : (value.is_null() ? "" : value.dump()));
  }
}

}  // namespace

std::string render_csv(const Results& results) {
  const CsvColumns first = first_columns();
  const CsvColumns last = last_columns(results);
  std::set<double> ratios;
  for (const TargetResult& target : results.targets) ratios.insert(target.hit_ratio);
  Words row;
  add_names(row, first);
  for (const double ratio : ratios) row.push_back("frames_for_" + number_text(ratio));
  if (!ratios.empty()) row.emplace_back("out_of_reach");
  add_names(row, last);
  std::string text = join(row, ",") + "\n";
  for (const CellResult& cell : results.cells) {
    const Json run = json_of(cell);  // the columns are named and spelled as in the JSON
    row.clear();
    add_values(row, first, run);
    if (!ratios.empty()) row.push_back(join(target_values(cell, results.targets, ratios), ","));
    add_values(row, last, run);
    text += join(row, ",") + "\n";
  }
  return text;
}

}  // namespace poolbench
