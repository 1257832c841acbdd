// Reads what --benchmark_out writes. Each repetition's real time is a sample.
#include <fmt/format.h>

#include <map>
#include <set>

#include "answers/gate/side.hpp"
#include "poolbench/types.hpp"
#include "results/field_checker.hpp"
#include "results/identity.hpp"

namespace poolbench {
namespace {

// A row holds the user's counters among its fields, under any name. They are numbers, or null here
// if not finite.
constexpr FieldType kFlagOrCounter{"true or false", [](const Json& value) {
                                     return !value.is_string() && !value.is_structured();
                                   }};

std::string text_field(const Json& row, const char* name, const std::string& otherwise = "") {
  return row.value(name, Json()).is_string() ? row.at(name).get<std::string>() : otherwise;
}

double benchmark_seconds(const Json& row, const std::string& place) {
  static const std::map<std::string, double> kPerSecond{
      {"ns", 1e9}, {"us", 1e6}, {"ms", 1e3}, {"s", 1}};
  const FieldChecker fields(row, place);
  fields.require(kNumber, {"real_time"});
  fields.require(kText, {"time_unit"});
  const auto unit = kPerSecond.find(row.at("time_unit"));
  if (unit == kPerSecond.end()) throw InputError(place + "time_unit must be ns, us, ms or s");
  return row.at("real_time").get<double>() / unit->second;
}

// Where a benchmark was registered, which orders those of one name even if their runs are shuffled.
using Registration = std::pair<std::uint64_t, std::uint64_t>;

Registration registration_of(const Json& row) {
  return {row.value("family_index", kNever), row.value("per_family_instance_index", kNever)};
}

// The benchmarks of one name.
class Namesakes {
 public:
  /// A repetition's number comes round again only in another benchmark, which is all there is to
  /// go by in old files and joined ones. Single runs of one registration are pooled, though.
  GateEntry& entry_for(const Json& row) {
    const Registration registration = registration_of(row);
    const bool is_single = row.contains("family_index") && row.value("repetitions", kNever) == 1;
    const std::size_t round = row.contains("repetition_index") && !is_single
                                  ? rounds_[{registration, row.at("repetition_index")}]++
                                  : 0;
    return entries_[{registration, round}];
  }

  [[nodiscard]] bool has_repetitions_of(const Json& aggregate) const {
    if (!aggregate.contains("family_index")) return !entries_.empty();
    return entries_.contains({registration_of(aggregate), 0});
  }

  /// One that was skipped is left out, and still takes its number.
  void add_to(GateSide& side, const std::string& name, const std::string& machine) const {
    std::size_t number = 0;
    for (auto [place, entry] : entries_) {
      ++number;
      if (!entry.error && entry.seconds.empty()) continue;
      entry.label = entries_.size() == 1 ? name : fmt::format("{} #{}", name, number);
      entry.settings = fmt::format("{} {}", number, name);
      entry.machine = machine;
      side.entries.push_back(entry);
    }
    if (entries_.size() == 1) return;
    side.warnings.push_back(
        fmt::format("{} has {} benchmarks named {}; they are matched in order of registration",
                    side.path, entries_.size(), in_quotes(name)));
  }

 private:
  std::map<std::pair<Registration, std::size_t>, GateEntry> entries_;
  std::map<std::pair<Registration, std::uint64_t>, std::size_t> rounds_;
};

std::string aggregated_name(const Json& row) {
  std::string name = row.at("name");
  for (const std::string& statistic :
       Words{text_field(row, "aggregate_name", "mean"), "median", "stddev", "cv"}) {
    if (!name.ends_with("_" + statistic)) continue;
    name.resize(name.size() - statistic.size() - 1);
    break;
  }
  return text_field(row, "run_name", name);
}

// These sum up a family, and have no repetitions of their own.
bool is_complexity_fit(const Json& row) {
  const std::string name = row.at("name");
  return name.ends_with("_BigO") || name.ends_with("_RMS");
}

}  // namespace

GateSide read_google_benchmark(const Json& document, const std::string& path) {
  const FieldChecker top(document, path + ": ");
  top.allow(kObject, {"context"});
  top.require_array_of(kObject, "benchmarks");
  const Json context = document.value("context", Json::object());

  Words names;
  std::map<std::string, Namesakes> by_name;
  std::vector<const Json*> aggregates;
  std::size_t at = 0;
  for (const Json& row : document.at("benchmarks")) {
    const std::string place = fmt::format("{}: benchmarks[{}].", path, at++);
    const FieldChecker fields(row, place);
    fields.require(kText, {"name"});
    fields.allow(kText, {"run_name", "run_type"});
    fields.allow(kWhole, {"family_index", "per_family_instance_index", "repetitions"});
    fields.allow(kFlagOrCounter, {"error_occurred", "skipped"});
    if (row.value("run_type", "") == "aggregate") {
      if (!is_complexity_fit(row)) aggregates.push_back(&row);
      continue;
    }
    fields.allow(kWhole, {"repetition_index"});
    const auto [named, is_new] = by_name.try_emplace(text_field(row, "run_name", row.at("name")));
    if (is_new) names.push_back(named->first);
    GateEntry& entry = named->second.entry_for(row);
    if (row.value("error_occurred", Json()) == true) {
      entry.error = text_field(row, "error_message", "no message");
    } else if (row.value("skipped", Json()) != true) {
      entry.seconds.push_back(benchmark_seconds(row, place));
    }
  }
  for (const Json* row : aggregates) {
    if (by_name[aggregated_name(*row)].has_repetitions_of(*row)) continue;
    throw InputError(fmt::format(
        "{} has only aggregates for {}, and a comparison needs each repetition; run it without "
        "--benchmark_report_aggregates_only",
        path, in_quotes(aggregated_name(*row))));
  }

  GateSide side{.path = path,
                .form = GateForm::kBenchmark,
                .build = fields_text(context, {"library_build_type"}),
                .library_version = text_field(context, "library_version", "not given")};
  const std::string machine = fields_text(context, {"host_name", "num_cpus"});
  for (const std::string& name : names) by_name.at(name).add_to(side, name, machine);
  return side;
}

namespace {

// A string with its quotes, a word that JSON lacks, or else one character.
std::string_view next_json_piece(std::string_view text) {
  for (const std::string_view word : {"NaN", "-NaN", "Infinity", "-Infinity"}) {
    if (text.starts_with(word)) return word;
  }
  if (!text.starts_with('"')) return text.substr(0, 1);
  std::size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  return text.substr(0, end + 1);
}

}  // namespace

std::string mended_benchmark_json(std::string_view text) {
  std::string result;
  int depth = 0;  // of objects
  std::string_view section;
  std::set<std::string_view> row_keys;
  while (!text.empty()) {
    const std::string_view piece = next_json_piece(text);
    text.remove_prefix(piece.size());
    if (piece == "{" && ++depth == 2) row_keys.clear();
    if (piece == "}") --depth;
    const bool is_string = piece.starts_with('"');
    const bool is_key = is_string && text.starts_with(':');
    if (is_key && depth == 1) section = piece;
    if (is_key && depth == 2 && section == "\"benchmarks\"" && !row_keys.insert(piece).second) {
      result.append("\"counter ").append(piece.substr(1));
    } else {
      result += is_string || piece.size() == 1 ? piece : "null";
    }
  }
  return result;
}

}  // namespace poolbench
