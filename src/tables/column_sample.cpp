#include "tables/column_sample.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "tables/operations.hpp"

namespace poolbench {
namespace {

bool is_no_value(std::string_view cell) {
  return cell.empty() || is_among(lower(cell), "null nan n/a none -");
}

// Of the cells that have a value.
template <class Test>
double share_of_cells(const Words& cells, Test test) {
  double values = 0;
  double passed = 0;
  for (const std::string& cell : cells) {
    if (is_no_value(cell)) continue;
    ++values;
    passed += test(cell) ? 1 : 0;
  }
  return passed / std::max(values, 1.0);
}

void summarise(ColumnSample& column) {
  column.distinct = std::set<std::string_view>(column.cells.begin(), column.cells.end()).size();
  const auto is_whole = [](const std::string& cell) { return try_whole_number(cell).has_value(); };
  if (share_of_cells(column.cells, is_whole) < 0.9) return;
  for (const std::string& cell : column.cells) {
    if (const auto number = try_whole_number(cell)) column.numbers.push_back(*number);
  }
}

}  // namespace

bool ColumnSample::is_numeric() const { return share_of_cells(cells, looks_numeric) >= 0.9; }

std::uint64_t ColumnSample::largest() const {
  return numbers.empty() ? 0 : *std::max_element(numbers.begin(), numbers.end());
}

bool ColumnSample::is_clock() const {
  constexpr std::uint64_t kYear2001 = 1'000'000'000;
  if (numbers.size() < 2) return false;
  const std::uint64_t least = *std::min_element(numbers.begin(), numbers.end());
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (std::size_t at = 1; at < numbers.size(); ++at) {
    rises += numbers[at] > numbers[at - 1] ? 1 : 0;
    falls += numbers[at] < numbers[at - 1] ? 1 : 0;
  }
  if (falls * 10 >= numbers.size()) return false;
  const bool is_unix_time = least > kYear2001 && largest() - least < least / 100;
  return is_unix_time || rises * 4 >= (numbers.size() - 1) * 3 || (falls == 0 && rises >= 8);
}

bool ColumnSample::counts_in(std::uint64_t unit) const {
  std::ptrdiff_t lead = 0;
  for (const std::uint64_t number : numbers) {
    if (number != 0) lead += number % unit == 0 ? 1 : -1;
  }
  return lead > 0;
}

bool ColumnSample::may_be_bytes() const {
  return counts_in(kSectorBytes) && largest() <= std::uint64_t{1} << 27U;
}

bool ColumnSample::may_be_sectors() const {
  return counts_in(8) && !counts_in(kSectorBytes) && largest() <= 8192;
}

bool ColumnSample::has_only_operations() const {
  const auto is_known = [](const std::string& cell) {
    return !looks_numeric(cell) && meaning_of(cell, Vocabulary::kBlockDevice).has_value();
  };
  const auto has = [&](std::string_view word) {
    return share_of_cells(cells, [&](const std::string& cell) { return lower(cell) == word; }) > 0;
  };
  return share_of_cells(cells, is_known) == 1 &&
         (share_of_cells(cells, is_operation_word) > 0 || (has("l") && has("s")));
}

bool ColumnSample::has_operation_verbs() const {
  constexpr std::size_t kMostOperations = 32;
  return distinct <= kMostOperations && share_of_cells(cells, has_operation_verb) >= 0.3;
}

bool ColumnSample::has_reads_and_writes() const {
  const auto is_short_verb = [](const std::string& cell) {
    return cell.find(' ') == std::string::npos && has_operation_verb(cell);
  };
  return distinct > 1 && share_of_cells(cells, is_short_verb) >= 0.9 &&
         !likely_writes(cells, false).empty();
}

bool ColumnSample::has_devices_or_paths() const {
  return share_of_cells(cells, [](const std::string& cell) {
           const std::string word = words_in_name(cell).empty() ? "" : words_in_name(cell)[0];
           const bool is_disk = word.size() == 3 && is_among(word.substr(0, 2), "sd vd hd");
           return cell[0] == '/' || is_disk || is_among(word, "nvme dm md xvda xvdb loop mmcblk");
         }) > 0.5;
}

bool ColumnSample::is_split_by(const ColumnSample& other) const {
  std::map<std::string_view, std::string_view> first;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if (first.try_emplace(cells[row], other.cells[row]).first->second != other.cells[row]) {
      return true;
    }
  }
  return false;
}

TableSample sample_of(const TableLayout& layout, const Words& lines) {
  TableSample sample(layout.names.size());
  Cells row;
  for (std::size_t line = layout.first_row(); line < lines.size(); ++line) {
    if (!layout.split(lines[line], row) || row.used() == 0 || layout.is_header(row)) continue;
    for (std::size_t at = 0; at < sample.size(); ++at) sample[at].cells.emplace_back(row[at]);
  }
  for (std::size_t at = 0; at < sample.size(); ++at) {
    if (layout.has_names) sample[at].hint = hint_of(layout.names[at]);
    summarise(sample[at]);
  }
  return sample;
}

}  // namespace poolbench
