#include "experiment/run_experiment.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <map>

#include "experiment/document.hpp"
#include "results/cell_json.hpp"
#include "results/identity.hpp"

namespace poolbench {

CellSlots finished_cells(const std::string& path, const std::vector<Cell>& cells,
                         const Settings& settings, const Json& tool) {
  CellSlots finished(cells.size());
  if (cells.empty() || !std::filesystem::exists(path)) return finished;
  const Results earlier = read_result_file(path);

  const auto key_of = [](const CellSettings& cell) { return canonical_text(json_of(cell)); };
  std::multimap<std::string, std::size_t> places;
  for (std::size_t at = 0; at < cells.size(); ++at) {
    places.emplace(key_of(cell_settings(cells[at], settings)), at);
  }
  for (const CellResult& cell : earlier.cells) {
    if (cell.error) continue;
    const auto [first, end] = places.equal_range(key_of(cell));
    const auto refuse = [&](const std::string& cause) {
      throw InputError(fmt::format(
          "cannot resume {}: its result for {} ({}) {}; use another file, or leave out --resume to "
          "replace it",
          path, in_quotes(cell.trace.name), cell_label(cell), cause));
    };
    if (canonical_text(earlier.header.at("tool")) != canonical_text(tool))
      refuse("is from another build of poolbench");
    if (first == end)
      refuse("is no cell of this run: the trace, a setting, the shard or a plugin differs");
    if (!cell.samples || cell.samples->seconds.size() != settings.repeats)
      refuse("has another --repeat");
    if (!cell.series || cell.series->interval != cells[first->second].interval(settings)) {
      refuse("has another --interval");
    }
    if (cell.by_table.has_value() != settings.by_table ||
        cell.by_page.has_value() != settings.by_page) {
      refuse("has another --by");
    }
    for (auto place = first; place != end; ++place) {
      CellResult& kept = finished[place->second].emplace(cell);
      kept.index = cells[place->second].index;
      kept.size = cells[place->second].size;
    }
  }
  return finished;
}

}  // namespace poolbench
