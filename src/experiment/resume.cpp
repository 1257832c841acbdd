#include "experiment/run_experiment.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <filesystem>
#include <map>

#include "experiment/document.hpp"
#include "experiment/journal.hpp"
#include "results/cell_json.hpp"
#include "results/identity.hpp"

namespace poolbench {

void keep_finished_cells(const std::string& path, const std::vector<Cell>& cells,
                         const Settings& settings, const Json& tool, CellSlots& slots) {
  if (cells.empty()) return;
  const auto key_of = [](const CellSettings& cell) {
    const std::string text = canonical_text(json_of(cell));
    const XXH128_hash_t hash = XXH3_128bits(text.data(), text.size());
    return std::pair(hash.high64, hash.low64);
  };
  std::multimap<std::pair<std::uint64_t, std::uint64_t>, std::size_t> places;
  for (std::size_t at = 0; at < cells.size(); ++at) {
    places.emplace(key_of(cell_settings(cells[at], settings)), at);
  }
  const auto keep = [&](const Json& its_tool, const CellResult& cell) {
    if (cell.error) return;
    const auto [first, end] = places.equal_range(key_of(cell));
    const auto refuse = [&](const std::string& cause) {
      throw InputError(fmt::format(
          "cannot resume {}: its result for {} ({}) {}; use another file, or leave out --resume to "
          "replace it",
          path, in_quotes(cell.trace.name), cell_label(cell), cause));
    };
    if (canonical_text(its_tool) != canonical_text(tool))
      refuse("is from another build of poolbench");
    if (first == end)
      refuse("is no cell of this run: the trace, a setting, the shard or a plugin differs");
    if (!cell.samples || cell.samples->seconds.size() != settings.repeats)
      refuse("has another --repeat");
    if (!cell.series || cell.series->interval != cells[first->second].interval(settings)) {
      refuse("has another --interval");
    }
    for (std::size_t by = 0; by < kBreakdowns; ++by) {
      if (cell.by[by].has_value() != settings.by[by]) refuse("has another --by");
    }
    for (auto place = first; place != end; ++place) {
      CellResult& kept = slots[place->second] = cell;
      kept.why.reset();  // its rival may have changed
      kept.index = cells[place->second].index;
      kept.size = cells[place->second].size;
    }
  };
  if (!CellJournal::read_beside(path, keep) || !std::filesystem::exists(path)) return;
  const Results earlier = read_result_file(path);
  for (const CellResult& cell : earlier.cells) keep(earlier.header.at("tool"), cell);
}

}  // namespace poolbench
