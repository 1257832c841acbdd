#include "answers/gate/baseline.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <map>
#include <tuple>

#include "base/wording.hpp"
#include "results/cell_json.hpp"
#include "results/field_checker.hpp"
#include "results/identity.hpp"

namespace poolbench {
namespace {

constexpr std::uint64_t kSmallBaselineVersion = 1;

// The path's last `parts` parts, or all of it.
std::string_view path_ending(std::string_view path, std::size_t parts) {
  for (std::size_t at = path.size(); at > 0; --at) {
    if (path[at - 1] == '/' && --parts == 0) return path.substr(at);
  }
  return path;
}

// Each line has its own, so that git can merge changes to different cells.
std::string line_check(Json line) {
  line.erase("check");
  const std::string text = canonical_text(line);
  return fmt::format("{:08x}", XXH3_64bits(text.data(), text.size()) & 0xffff'ffffU);
}

Json sorted_parameters(const Json& parameters) {
  std::map<std::string, Json> by_name;
  for (const auto& item : parameters.items()) {
    const Json& value = item.value();
    by_name[item.key()] = value.is_number_float() ? json_of(Figure{value.get<double>()}) : value;
  }
  Json sorted = Json::object();
  for (const auto& [name, value] : by_name) sorted[name] = value;
  return sorted;
}

// What a reviewer looks for comes first, and a setting at its usual value is left out.
Json baseline_line(const CellResult& cell) {
  Json line = {{"trace", cell.trace.name}, {"policy", cell.policy}, {"frames", cell.frames}};
  if (cell.warmup != 0) line["warmup"] = cell.warmup;
  if (cell.hints != "trace") line["hints"] = cell.hints;
  if (cell.hint_noise.value != 0) line["hint_noise"] = json_of(cell.hint_noise);
  if (cell.seed != kDefaultSeed) line["seed"] = cell.seed;
  if (cell.sample_rate() != 1) line["sample_rate"] = cell.sample_rate();
  line["misses"] = cell.misses;
  line["dirty_evictions"] = cell.dirty_evictions;
  line["final_flushes"] = cell.final_flushes;
  if (cell.page_size != kDefaultPageSize) line["page_size"] = cell.page_size;
  line["references"] = cell.references;
  if (!cell.parameters.empty()) line["parameters"] = sorted_parameters(cell.parameters);
  line["digest"] = cell.trace.digest;
  if (cell.scan_digest) line["scan_digest"] = *cell.scan_digest;
  line["check"] = line_check(line);
  return line;
}

std::string one_line_json(const Json& value) {
  if (!value.is_object()) return value.dump();
  Words items;
  for (const auto& item : value.items()) {
    items.push_back(Json(item.key()).dump() + ": " + one_line_json(item.value()));
  }
  return "{" + join(items) + "}";
}

CellResult cell_of_line(const Json& line, const std::string& place) {
  const FieldChecker fields(line, place + ".");
  fields.require(kText, {"trace", "policy", "digest", "check"});
  fields.require(kWhole, {"frames", "misses", "dirty_evictions", "final_flushes"});
  fields.allow(kText, {"hints", "scan_digest"});
  fields.allow(kWhole, {"warmup", "seed", "references", "page_size"});
  fields.allow(kNumber, {"hint_noise", "sample_rate"});
  fields.allow(kObject, {"parameters"});

  CellResult cell;
  line.at("trace").get_to(cell.trace.name);
  line.at("digest").get_to(cell.trace.digest);
  line.at("policy").get_to(cell.policy);
  line.at("frames").get_to(cell.frames);
  line.at("misses").get_to(cell.misses);
  line.at("dirty_evictions").get_to(cell.dirty_evictions);
  line.at("final_flushes").get_to(cell.final_flushes);
  cell.parameters = line.value("parameters", Json::object());
  cell.warmup = line.value("warmup", std::uint64_t{0});
  cell.references = line.value("references", std::uint64_t{0});
  cell.page_size =
      line.value("page_size", cell.references != 0 ? std::uint64_t{kDefaultPageSize} : 0);
  cell.hints = line.value("hints", "trace");
  cell.hint_noise = {line.value("hint_noise", 0.0)};
  cell.seed = line.value("seed", kDefaultSeed);
  if (fields.has("sample_rate")) cell.sampling = Sampling{line.at("sample_rate").get<double>()};
  if (fields.has("scan_digest")) cell.scan_digest = line.at("scan_digest").get<std::string>();
  if (line.at("check") != line_check(line)) {
    throw InputError(fmt::format("{} ({}; {}) does not match its check; it was edited or damaged",
                                 place, cell.trace.name, cell_label(cell)));
  }
  return cell;
}

}  // namespace

void shorten_trace_names(std::vector<CellResult>& cells) {
  std::map<std::string, std::string> short_names;
  for (const CellResult& cell : cells) short_names.try_emplace(cell.trace.name);
  for (auto& named : short_names) {
    const std::string& path = named.first;
    std::size_t parts = 1;
    const auto ends_alike = [&](const auto& other) {
      return other.first != path && path_ending(other.first, parts) == path_ending(path, parts);
    };
    while (std::any_of(short_names.begin(), short_names.end(), ends_alike)) ++parts;
    named.second = path_ending(path, parts);
  }
  for (CellResult& cell : cells) cell.trace.name = short_names.at(cell.trace.name);
}

std::string small_baseline_text(std::vector<CellResult> cells) {
  shorten_trace_names(cells);
  // By settings before counts, so that a cell keeps its place when its counts change.
  std::vector<std::tuple<std::string, std::string, std::uint64_t, std::string, std::string>> sorted;
  sorted.reserve(cells.size());
  for (const CellResult& cell : cells) {
    sorted.emplace_back(cell.trace.name, cell.policy, cell.frames, count_settings_key(cell),
                        one_line_json(baseline_line(cell)));
  }
  std::sort(sorted.begin(), sorted.end());
  Words lines;
  for (const auto& each : sorted) lines.push_back("    " + std::get<4>(each));
  return fmt::format("{{\n  \"{}\": {},\n  \"cell_count\": {},\n  \"cells\": [\n{}\n  ]\n}}\n",
                     kSmallBaselineKey, kSmallBaselineVersion, lines.size(), join(lines, ",\n"));
}

std::vector<CellResult> small_baseline_cells(const Json& document, const std::string& path) {
  const FieldChecker top(document, path + ": ");
  top.require(kWhole, {kSmallBaselineKey});
  const auto version = document.at(kSmallBaselineKey).get<std::uint64_t>();
  if (version != kSmallBaselineVersion) {
    throw InputError(
        fmt::format("{} is a small baseline of version {}, and this poolbench reads {}{}", path,
                    version, kSmallBaselineVersion, version == 0 ? "" : "; use a newer one"));
  }
  top.require(kWhole, {"cell_count"});
  top.require_array_of(kObject, "cells");
  std::vector<CellResult> cells;
  for (const Json& line : document.at("cells")) {
    cells.push_back(cell_of_line(line, fmt::format("{}: cells[{}]", path, cells.size())));
  }
  if (document.at("cell_count") != cells.size()) {
    throw InputError(fmt::format("{} has {}, and its cell_count is {}; it was edited or damaged",
                                 path, counted(cells.size(), "cell"),
                                 document.at("cell_count").dump()));
  }
  return cells;
}

}  // namespace poolbench
