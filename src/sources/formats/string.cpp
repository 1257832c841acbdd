#include <algorithm>
#include <map>
#include <set>

#include "sources/delimited/column_sample.hpp"
#include "sources/delimited/csv_layout.hpp"
#include "sources/delimited/event_words.hpp"
#include "sources/delimited/text_events.hpp"

namespace poolbench {
namespace {

void read_string(Input& input, TraceBuilder& trace, const ReadOptions& /*options*/) {
  Fields pages;
  while (const auto line = input.next_line()) {
    if (skip_if_empty(input, *line, trace)) continue;
    if (!pages.split_words(*line)) throw InputError("a quote is never closed");
    add_references(pages, false, trace);
  }
}

// Whether the values of each column turn up in the others too.
bool columns_share_values(const RowSample& sample) {
  std::map<std::string_view, std::set<const ColumnSample*>> columns_with;
  for (const ColumnSample& column : sample) {
    for (const std::string& field : column.fields) columns_with[field].insert(&column);
  }
  return std::ranges::all_of(sample, [&](const ColumnSample& column) {
    const auto is_shared = [&](const std::string& field) { return columns_with[field].size() > 1; };
    return column.distinct > 4 &&
           std::ranges::count_if(column.fields, is_shared) * 4 > std::ssize(column.fields) * 3;
  });
}

// A CSV's columns differ from each other, in their values' size or in how often they change.
bool has_unlike_columns(const Probe& probe, const RowSample& sample) {
  constexpr std::size_t kEnoughRows = 3;
  const auto [small, large] = std::ranges::minmax_element(sample, {}, &ColumnSample::largest);
  if (large->largest() / 30 > small->largest()) return true;
  if (probe.lines.size() < kEnoughRows || probe.lines.size() <= sample.size()) return false;
  const auto [few, many] = std::ranges::minmax_element(sample, {}, &ColumnSample::distinct);
  return few->distinct * 2 <= many->distinct || small->is_flag() ||
         large->largest() / 4 > small->largest() ||
         sample[0].is_clock() != sample.back().is_clock();
}

Fit string_fit(const Probe& probe) {
  Fields pages;
  std::size_t numbers = 0;
  std::size_t total = 0;
  std::vector<std::size_t> widths;
  for (const std::string& line : probe.lines) {
    if (!pages.split_words(line)) return Fit::kNo;
    numbers += std::ranges::count_if(pages, looks_numeric);
    total += widths.emplace_back(pages.size());
  }
  const bool is_ragged =
      widths.size() > 2 && std::ranges::count(widths, widths[0]) * 2 < std::ssize(widths);
  const auto is_letters = [&](const std::string& line) {
    return pages.split_words(line) && pages.size() > 2 &&
           std::ranges::all_of(pages, [](std::string_view page) { return page.size() <= 2; });
  };
  const auto is_list = [&](const std::string& line) {
    return pages.split_words(line) && pages.size() > 1 && !is_text_event(pages);
  };
  if (widths.size() < 2 || widths[0] < 2 || !probe.most_lines(is_list)) return Fit::kNo;
  if (numbers == 0) return probe.most_lines(is_letters) ? Fit::kPossible : Fit::kNo;
  if (numbers != total) return Fit::kNo;
  const RowSample sample = sample_of(unnamed_layout(probe), probe.lines);
  const bool is_even =
      columns_share_values(sample) || (widths[0] > 2 && !has_unlike_columns(probe, sample));
  return is_ragged || is_even ? Fit::kPossible : Fit::kNo;
}

[[maybe_unused]] const bool kStringAdded = Formats::add({
    .description = {.name = "string",
                    .summary = "A reference string over any number of lines; needs --format"},
    .fit = string_fit,
    .read = read_string,
    .offered = Offered::kFirst,
});

}  // namespace
}  // namespace poolbench
