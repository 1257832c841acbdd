#include <fmt/format.h>

#include "output/text_table.hpp"
#include "results/cell_json.hpp"
#include "results/render.hpp"

namespace poolbench {

std::string render_csv(const Results& results) {
  // Scripts may count columns, so new ones go at the end.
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

  Words row;
  for (const auto& [name, path] : columns) row.push_back(name);
  std::string text = join(row, ",") + "\n";
  for (const CellResult& cell : results.cells) {
    const Json run = json_of(cell);  // the columns are named and spelled as in the JSON
    row.clear();
    for (const auto& [name, path] : columns) {
      const Json::json_pointer place(path);
      const Json value = run.contains(place) ? run.at(place) : Json();
      row.push_back(value.is_string() ? csv_text(value.get<std::string>())
                                      : (value.is_null() ? "" : value.dump()));
    }
    text += join(row, ",") + "\n";
  }
  return text;
}

}  // namespace poolbench
