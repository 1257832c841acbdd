#include "answers/advice/sizing.hpp"

#include <fmt/format.h>

#include <array>
#include <numeric>

#include "base/sorting.hpp"
#include "base/text_grid.hpp"
#include "base/wording.hpp"
#include "experiment/document.hpp"
#include "results/cell_json.hpp"

namespace poolbench {
namespace {

std::string change_text(std::optional<double> change) {
  if (!change) return "";
  return *change >= 0.005 ? signed_percent_text(*change, 0) : percent_text(*change, 0);
}

std::vector<std::size_t> tables_by_misses(const Sizing& sizing) {
  const auto misses = [&](std::size_t table) { return sizing.now().misses_by_table[table]; };
  return order_by(sizing.tables.size(), misses, SortOrder::kFalling);
}

std::string rate_text(double rate) {
  return rate < 10 ? fmt::format("{:.2g}", rate) : rounded_text(rate);
}

// For a recording.
std::string today_text(const Sizing& sizing) {
  const Facts& facts = sizing.facts;
  std::string text =
      "Its pool had " +
      mebibytes_text(static_cast<double>(facts.frames.value_or(0) * sizing.page_size));
  if (facts.data_bytes)
    text += ", for " + mebibytes_text(static_cast<double>(*facts.data_bytes)) + " of databases";
  const std::optional<std::uint64_t>& reads = sizing.prediction.engine_reads;
  if (const auto rate = reads ? sizing.per_second(*reads) : std::nullopt)
    text += ", and read " + rate_text(*rate) + " pages a second";
  return text + ".";
}

std::string sizing_heading(const Sizing& sizing) {
  const Facts& facts = sizing.facts;
  Words parts;
  if (!facts.engine.empty())
    parts.push_back(std::string(trim(facts.profile().title + " " + facts.engine_version)));
  if (facts.duration) parts.push_back(duration_text(*facts.duration));
  parts.push_back(
      counted(sizing.references(), "reference") + " to " +
      mebibytes_text(static_cast<double>(sizing.trace.distinct_pages * sizing.page_size)));
  return printable(sizing.trace.name + ": " + join(parts)) + "\n" +
         (facts.frames ? today_text(sizing) + "\n" : "");
}

std::string sizes_grid(const Sizing& sizing) {
  constexpr auto kLeft = TextGrid::Align::kLeft;
  TextGrid grid({{"size"},
                 {"frames"},
                 {"reads"},
                 {"a second"},
                 {"against today"},
                 {"range of reads", kLeft},
                 {"", kLeft}});
  for (const SizePrediction& size : sizing.prediction.sizes) {
    const bool is_open = sizing.is_start_decisive_for(size);
    const std::optional<double> rate = sizing.per_second(size.reads);
    Words remarks;
    if (&size == &sizing.prediction.sizes[sizing.recommended] || &size == &sizing.now()) {
      remarks.emplace_back(&size == &sizing.now() ? "today" : "recommended");
    }
    if (sizing.is_too_short_for(size)) remarks.emplace_back("too short to tell");
    if (sizing.holds_everything(size)) remarks.emplace_back("all fits");
    grid.add({mebibytes_text(sizing.bytes_of(size)), with_commas(size.frames),
              is_open ? "?" : with_commas(size.reads), is_open || !rate ? "" : rate_text(*rate),
              is_open || &size == &sizing.now() || !sizing.knows_today()
                  ? ""
                  : change_text(sizing.change_at(static_cast<double>(size.reads))),
              size.low == size.high ? "" : with_commas(size.low) + " to " + with_commas(size.high),
              join(remarks)});
  }
  return grid.plain();
}

std::string tables_grid(const Sizing& sizing) {
  constexpr std::size_t kMostTables = 6;
  std::vector<TextGrid::Heading> headings{
      {"table or index", TextGrid::Align::kLeft}, {"misses today"}, {"share"}};
  std::vector<const SizePrediction*> larger;
  for (const SizePrediction& size : sizing.prediction.sizes) {
    const bool is_shown = size.frames == 2 * std::uint64_t{sizing.now().frames} ||
                          size.frames == 4 * std::uint64_t{sizing.now().frames} ||
                          &size == &sizing.prediction.sizes[sizing.recommended];
    if (!is_shown || &size == &sizing.now() || sizing.is_too_short_for(size)) continue;
    larger.push_back(&size);
    headings.push_back({"at " + mebibytes_text(sizing.bytes_of(size))});
  }
  const std::vector<std::uint64_t>& today = sizing.now().misses_by_table;
  const auto total = static_cast<double>(std::reduce(today.begin(), today.end()));
  TextGrid grid(headings);
  std::size_t shown = 0;
  for (const std::size_t at : tables_by_misses(sizing)) {
    const auto misses = static_cast<double>(today[at]);
    if (shown == kMostTables || misses == 0 || (shown != 0 && misses < total / 200)) break;
    ++shown;
    Words row{sizing.tables[at], with_commas(today[at]), percent_text(misses / total, 0)};
    for (const SizePrediction* size : larger) {
      row.push_back(change_text(static_cast<double>(size->misses_by_table[at]) / misses - 1));
    }
    grid.add(row);
  }
  return shown == 0 || !sizing.knows_today() ? "" : grid.plain() + "\n";
}

}  // namespace

std::string render_sizing(const Sizing& sizing) {
  std::string text = sizing_heading(sizing) + "\n" + wrapped(sizing.answer) +
                     wrapped(sizing.reason) + "\n" + sizes_grid(sizing) + "\n" +
                     tables_grid(sizing);
  for (const std::string& note : sizing.notes) text += wrapped(note);
  return text;
}

Json sizing_json(const Sizing& sizing, const Words& command) {
  constexpr std::array kCourses{"grow", "keep", "record longer", "cannot tell"};
  constexpr std::array kStarts{"empty", "cold", "warm"};
  const Prediction& prediction = sizing.prediction;
  const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
  const bool is_checked = prediction.engine_reads.has_value();
  Json json = new_results(command).header;
  json["runs"] = Json::array();
  json["advice"] = {
      {"trace", json_of(sizing.trace)},
      {"engine", sizing.facts.engine.empty() ? Json() : Json(to_utf8(sizing.facts.engine))},
      {"policy", sizing.policy},
      {"page_size", sizing.page_size},
      {"start", kStarts.at(static_cast<std::size_t>(prediction.start))},
      {"frames", sizing.now().frames},
      {"verdict", kCourses.at(static_cast<std::size_t>(sizing.course))},
      {"recommended_frames", prediction.sizes[sizing.recommended].frames},
      {"setting", sizing.setting},
      {"answer", sizing.answer},
      {"reason", sizing.reason},
      {"notes", sizing.notes},
      {"data_bytes", or_null(sizing.facts.data_bytes)},
      {"engine_reads_per_second",
       is_checked ? or_null(sizing.per_second(*prediction.engine_reads)) : Json()},
      {"recorded", sizing.facts.frames ? today_text(sizing) : ""},
      {"new_pages", sizing.now().new_pages},
      {"engine_reads", is_checked ? Json(*prediction.engine_reads) : Json()},
      {"model_reads", is_checked ? Json(prediction.model_reads) : Json()}};
  for (const SizePrediction& size : prediction.sizes) {
    json["sizes"].push_back({{"frames", size.frames},
                             {"bytes", size.frames * sizing.page_size},
                             {"misses", size.reads + size.new_pages},
                             {"misses_low", size.low + size.new_pages},
                             {"misses_high", size.high + size.new_pages},
                             {"reads", size.reads},
                             {"reads_low", size.low},
                             {"reads_high", size.high},
                             {"reads_per_second", or_null(sizing.per_second(size.reads))},
                             {"all_fits", sizing.holds_everything(size)},
                             {"too_short", sizing.is_too_short_for(size)}});
  }
  json["tables"] = Json::array();
  for (const std::size_t at : tables_by_misses(sizing)) {
    Json misses = Json::array();
    for (const SizePrediction& size : prediction.sizes) misses.push_back(size.misses_by_table[at]);
    json["tables"].push_back({{"name", to_utf8(sizing.tables[at])},
                              {"references", prediction.references_by_table[at]},
                              {"misses", misses}});
  }
  return json;
}

}  // namespace poolbench
