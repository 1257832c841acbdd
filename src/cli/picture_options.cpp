#include "cli/picture_options.hpp"

#include <algorithm>

#include "cli/amounts.hpp"
#include "experiment/pool_size.hpp"
#include "output/output_file.hpp"
#include "pictures/python.hpp"
#include "poolbench/error.hpp"
#include "results/cell_json.hpp"
#include "results/result_file.hpp"

namespace poolbench {
namespace {

struct CellToDraw {
  CellSettings settings;
  Json* json;  ///< in the request
};
using CellsToDraw = std::vector<CellToDraw>;

struct CellFilter {
  const char* kind;
  /// What the cell is called in a message.
  std::string (*name_of)(const CellSettings& cell);
  bool (*matches)(const CellSettings& cell, const std::string& wanted);
};

bool is_spec_or_its_name(const std::string& spec, const std::string& wanted) {
  return lower(spec) == lower(wanted) || lower(spec).starts_with(lower(wanted) + ":");
}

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
      return cell.frames == frames_of(parse_frames(wanted), cell.trace.distinct_pages, page_size);
    }};

[[noreturn]] void refuse_filter(const CellsToDraw& cells, const CellFilter& filter,
                                const std::string& wanted) {
  constexpr std::size_t kMostNamed = 30;
  Words known;
  for (const CellToDraw& cell : cells) {
    if (std::ranges::count(known, filter.name_of(cell.settings)) != 0) continue;
    known.push_back(known.size() < kMostNamed ? filter.name_of(cell.settings) : "...");
    if (known.size() > kMostNamed) break;
  }
  throw InputError(std::string("no cell has the ") + filter.kind + " " + in_quotes(wanted) +
                   "; there are " + join(known));
}

// A cell that is left out becomes null, so that the others keep their places for messages.
void keep_matching(CellsToDraw& cells, const CellFilter& filter, const Words& wanted) {
  if (wanted.empty() || cells.empty()) return;
  for (const std::string& each : wanted) {
    const auto matches = [&](const CellToDraw& cell) {
      return filter.matches(cell.settings, each);
    };
    if (std::ranges::none_of(cells, matches)) refuse_filter(cells, filter, each);
  }
  for (const CellToDraw& cell : cells) {
    const auto matches = [&](const std::string& each) {
      return filter.matches(cell.settings, each);
    };
    if (std::ranges::none_of(wanted, matches)) *cell.json = nullptr;
  }
  std::erase_if(cells, [](const CellToDraw& cell) { return cell.json->is_null(); });
}

}  // namespace

Options PictureOptions::options(const char* output_help, const Options& own) {
  Options all{
      {"RESULT", &paths_, "FILE", "Result files, from run, curve or merge", {}, true},
      {"-o,--output", &output_, "FILE", output_help, {}, true},
      {"--title", &title_, "TEXT", "A heading"},
      {"--trace", &traces_, "NAME", "Only this trace: a path, file name or workload; may repeat"},
      {"--policy", &policies_, "LIST", "Only these; a name covers all its specs"},
      {"--frames", &frames_, "LIST", "Only these sizes: counts, bytes or shares, as in run"}};
  all.insert(all.begin() + 2, own.begin(), own.end());
  return all;
}

void PictureOptions::draw(const std::map<std::string, std::string>& wishes) const {
  check_outputs({output_}, paths_);
  Json request = {{"title", to_utf8(title_)},
                  {"sizes_chosen", !frames_.empty()},
                  {"filtered", !traces_.empty() || !policies_.empty() || !frames_.empty()}};
  for (const auto& [name, value] : wishes) request[name] = to_utf8(value);
  for (const std::string& word : command_line()) request["command"].push_back(to_utf8(word));
  CellsToDraw cells;
  for (const std::string& path : paths_) {
    const Results results = read_result_file(path);
    for (const CellSettings& cell : results.cells) cells.push_back({cell, nullptr});
    request["files"].push_back({{"path", to_utf8(path)}, {"results", json_of(results)}});
  }
  auto next = cells.begin();
  for (Json& file : request.at("files")) {
    for (Json& cell : file.at("results").at("runs")) (next++)->json = &cell;
  }
  keep_matching(cells, kByTrace, traces_);
  keep_matching(cells, kByPolicy, list_items(policies_));
  keep_matching(cells, kByFrames, list_items(frames_));
  write_file(output_, draw_with_python(request));
}

}  // namespace poolbench
