#include "sources/delimited/column_sample.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "sources/delimited/operations.hpp"

namespace poolbench {
namespace {

bool is_no_value(std::string_view field) {
  return field.empty() || is_among(lower(field), "null nan n/a none -");
}

// The share that pass the test, among the fields that have a value.
template <class Test>
double share_of_fields(const Words& fields, Test test) {
  double values = 0;
  double passed = 0;
  for (const std::string& field : fields) {
    if (is_no_value(field)) continue;
    ++values;
    passed += test(field) ? 1 : 0;
  }
  return passed / std::max(values, 1.0);
}

void summarise(ColumnSample& column) {
  column.distinct = std::set<std::string_view>(column.fields.begin(), column.fields.end()).size();
  std::size_t others = 0;
  for (const std::string& field : column.fields) {
    const auto number = try_whole_number(field);
    if (number) column.numbers.push_back(*number);
    others += !number && !is_no_value(field) ? 1 : 0;
  }
  if (9 * others > column.numbers.size()) column.numbers.clear();
}

}  // namespace

bool ColumnSample::is_numeric() const { return share_of_fields(fields, looks_numeric) >= 0.9; }

std::uint64_t ColumnSample::largest() const {
  return numbers.empty() ? 0 : std::ranges::max(numbers);
}

bool ColumnSample::is_clock() const {
  constexpr std::uint64_t kYear2001 = 1'000'000'000;
  if (numbers.size() < 2) return false;
  const std::uint64_t least = std::ranges::min(numbers);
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
  const auto is_known = [](const std::string& field) {
    return !looks_numeric(field) && meaning_of(field, Vocabulary::kBlockDevice).has_value();
  };
  const auto has = [&](std::string_view word) {
    return std::ranges::count(fields, word, lower) != 0;
  };
  return share_of_fields(fields, is_known) == 1 &&
         (share_of_fields(fields, is_operation_word) > 0 || (has("l") && has("s")));
}

bool ColumnSample::has_operation_verbs() const {
  constexpr std::size_t kMostOperations = 32;
  return distinct <= kMostOperations && share_of_fields(fields, has_operation_verb) >= 0.3;
}

bool ColumnSample::has_reads_and_writes() const {
  const auto is_short_verb = [](const std::string& field) {
    return field.find(' ') == std::string::npos && has_operation_verb(field);
  };
  return distinct > 1 && share_of_fields(fields, is_short_verb) >= 0.9 &&
         !likely_writes(fields).empty();
}

bool ColumnSample::has_devices_or_paths() const {
  return share_of_fields(fields, [](const std::string& field) {
           const std::string word = words_in_name(field).empty() ? "" : words_in_name(field)[0];
           const bool is_disk = word.size() == 3 && is_among(word.substr(0, 2), "sd vd hd");
           return field[0] == '/' || is_disk || is_among(word, "nvme dm md xvda xvdb loop mmcblk");
         }) > 0.5;
}

bool ColumnSample::has_fractions() const {
  return share_of_fields(fields, [](const std::string& field) {
           return looks_numeric(field) && field.find('.') != std::string::npos;
         }) >= 0.9;
}

bool ColumnSample::counts_uses_of(const ColumnSample& pages) const {
  if (numbers.size() != fields.size() || pages.distinct == fields.size() || pages.distinct < 2)
    return false;
  std::map<std::string_view, std::uint64_t> latest;
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    const auto [before, is_first] = latest.try_emplace(pages.fields[row], numbers[row]);
    if (numbers[row] != (is_first ? numbers[0] : ++before->second)) return false;
  }
  return true;
}

bool ColumnSample::is_split_by(const ColumnSample& other) const {
  std::map<std::string_view, std::string_view> first;
  for (std::size_t row = 0; row < fields.size(); ++row) {
    if (first.try_emplace(fields[row], other.fields[row]).first->second != other.fields[row]) {
      return true;
    }
  }
  return false;
}

RowSample sample_of(const RowLayout& layout, const Words& lines) {
  RowSample sample(layout.names.size());
  Fields row;
  for (std::size_t line = layout.first_row(); line < lines.size(); ++line) {
    if (!layout.split(lines[line], row) || row.used() == 0 || layout.is_header(row)) continue;
    for (std::size_t at = 0; at < sample.size(); ++at) sample[at].fields.emplace_back(row[at]);
  }
  for (std::size_t at = 0; at < sample.size(); ++at) {
    if (layout.has_names) sample[at].hint = hint_of(layout.names[at]);
    summarise(sample[at]);
  }
  return sample;
}

}  // namespace poolbench
