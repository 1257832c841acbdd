#include "results/cell_json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "os/output_file.hpp"
#include "poolbench/error.hpp"
#include "results/field_checker.hpp"
#include "results/identity.hpp"
#include "sources/bytes/input.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kDeepestNesting = 64;

// Copying or printing a value recurses, so depth has to be bounded first.
void check_nesting(std::string_view text, const std::string& path) {
  std::size_t depth = 0;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"') in_string = !in_string;
    if (in_string) {
      at += letter == '\\' ? 1 : 0;
    } else if (letter == ']' || letter == '}') {
      depth -= depth != 0 ? 1 : 0;
    } else if ((letter == '[' || letter == '{') && ++depth > kDeepestNesting) {
      throw InputError(
          fmt::format("{}, offset {}: the JSON is nested over {} deep", path, at, kDeepestNesting));
    }
  }
}

// `at` is the offset at which parsing failed.
std::string why_not_json(std::string_view text, std::size_t at) {
  const auto holds = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string::npos) return " is empty";
  if (text[first] != '{') {
    const std::string remedy =
        ", not JSON; run it with --benchmark_out=FILE --benchmark_out_format=json";
    if (holds("name,iterations,real_time")) return " is Google Benchmark's CSV" + remedy;
    if (holds("\nRun on (") || (holds("Benchmark ") && holds(" Iterations"))) {
      return " is Google Benchmark's console output" + remedy;
    }
    if (text.starts_with("trace,format,")) return " is CSV, not JSON; write results with --json";
    const std::string_view line = text.substr(first, text.find('\n', first) - first);
    return " is not a JSON result: it begins with " + in_quotes(line);
  }
  if (at + 1 >= text.size()) {
    return " is cut short: its JSON stops before the end, as when a run is killed or a disk is "
           "full";
  }
  const std::string_view before = text.substr(0, at);
  const std::size_t start = std::max(before.rfind('\n') + 1, at - std::min<std::size_t>(at, 20));
  return fmt::format(", line {}: this is not JSON: {}{}", std::ranges::count(before, '\n') + 1,
                     in_quotes(trim(text.substr(start, text.find('\n', at) - start))),
                     holds("\n<<<<<<< ") ? "; it holds a merge conflict, so take either side" : "");
}

template <class Items, class ToText>
void write_list(const OutputFile& file, const Items& items, ToText to_text) {
  std::string opening = "[\n";
  for (const auto& item : items) {
    file.write(std::exchange(opening, ",\n") + kListItemIndent + to_text(item));
  }
  file.write(items.empty() ? "[]" : "\n  ]");
}

}  // namespace

Json parse_json(const std::string& text, const std::string& path) {
  check_nesting(text, path);
  try {
    return Json::parse(text);
  } catch (const Json::parse_error& error) {
    throw InputError(path + why_not_json(text, error.byte - 1));
  } catch (const Json::out_of_range&) {
    throw InputError(path + " holds a number that is too large");
  }
}

Results results_from_json(Json results, const std::string& path) {
  if (results.contains(kSmallBaselineKey)) {
    throw InputError(path +
                     " is a small baseline, which holds only what 'compare' needs; use the "
                     "results that 'run --json' writes");
  }
  if (!results.contains("schema")) throw InputError(path + " is not a poolbench result file");
  const FieldChecker top(results, path + ": ");
  top.require(kWhole, {"schema"});
  if (const auto schema = results.at("schema").get<std::uint64_t>(); schema != kResultSchema) {
    throw InputError(fmt::format("{} has schema {}, and this poolbench reads schema {}{}", path,
                                 schema, kResultSchema, schema == 0 ? "" : "; use a newer one"));
  }
  top.require(kObject, {"tool", "machine"});
  top.allow(kFlag, {"complete"});
  top.allow(kText, {"started"});
  if (top.has("command")) top.require_array_of(kText, "command");
  if (top.has("targets")) top.require_array_of(kObject, "targets");
  if (top.has("trace_samples")) top.require_array_of(kObject, "trace_samples");
  if (top.has("experiment")) {
    top.inside("experiment").require(kText, {"id"});
    top.inside("experiment").require(kWhole, {"cells", "shard_count"});
    top.inside("experiment").require_array_of(kWhole, "shards");
  }
  top.require_array_of(kObject, "runs");

  Results typed;
  for (const Json& run : std::exchange(results["runs"], Json::array())) {
    const std::string place = fmt::format("{}: runs[{}]", path, typed.cells.size());
    const CellResult& cell = typed.cells.emplace_back(cell_from_json(run, place));
    const std::string contradiction = cell.error ? "" : contradiction_in(cell);
    if (contradiction.empty()) continue;
    throw InputError(fmt::format("{} ({}) contradicts itself: {}; it was edited or damaged", place,
                                 cell_label(cell), contradiction));
  }
  if (top.has("targets")) {
    for (const Json& target : std::exchange(results["targets"], Json::array())) {
      const std::string place = fmt::format("{}: targets[{}]", path, typed.targets.size());
      typed.targets.push_back(target_from_json(target, place));
    }
  }
  if (top.has("trace_samples")) {
    for (const Json& sample : std::exchange(results["trace_samples"], Json::array()))
      typed.trace_samples.emplace_back(sample);
  }
  typed.header = std::move(results);
  return typed;
}

void write_result_file(const std::string& path, const Results& results) {
  Words keys;
  for (const auto& field : results.header.items()) keys.push_back(field.key());
  if (!results.header.contains("runs")) keys.emplace_back("runs");
  if (!results.header.contains("targets") && !results.targets.empty()) keys.emplace_back("targets");

  OutputFile file(path);
  const auto to_text = [](const auto& record) { return list_item_text(json_of(record)); };
  for (const std::string& key : keys) {
    file.write((key == keys.front() ? "{\n  " : ",\n  ") + Json(key).dump() + ": ");
    if (key == "runs") {
      write_list(file, results.cells, to_text);
    } else if (key == "targets") {
      write_list(file, results.targets, to_text);
    } else if (key == "trace_samples" && !results.header.at(key).is_null()) {
      write_list(file, results.trace_samples, [](const TraceSample& each) { return each.text; });
    } else {
      file.write(json_text(results.header.at(key), "  "));
    }
  }
  file.write("\n}\n");
  file.commit();
}

Results read_result_file(const std::string& path) {
  return results_from_json(parse_json(read_text_file(path), path), path);
}

}  // namespace poolbench
