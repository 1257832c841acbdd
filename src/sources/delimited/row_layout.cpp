#include "sources/delimited/row_layout.hpp"

#include <map>

#include "sources/delimited/column_names.hpp"

namespace poolbench {

std::uint64_t RowLayout::unit_of(std::size_t column) const {
  const Role role = number_role(column);
  return role == Role::kLbn || role == Role::kSectors ? kSectorBytes : unit_named(names[column]);
}

bool RowLayout::split(std::string_view line, Fields& row) const {
  if (!row.split(line, separator)) return false;
  if (loose_column && row.size() > names.size())
    row.drop(*loose_column + 1, row.size() - names.size());
  return true;
}

bool RowLayout::is_header(const Fields& row) const {
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (row[column] != names[column] &&
        (try_whole_number(row[column]) || column_key(row[column]) != column_key(names[column]))) {
      return false;
    }
  }
  return !row.has_number();
}

void RowLayout::describe(const Words& lines, ReadReport& report) const {
  Fields row;
  if (first_row() < lines.size()) split(lines[first_row()], row);
  Words parts;
  report.columns.clear();
  for (std::size_t at = 0; at < roles.size(); ++at) {
    const bool is_used = roles[at] != Role::kIgnored;
    if (is_used) parts.push_back(name_of(roles[at]) + ("=" + names[at]));
    report.columns.push_back(
        {has_names ? names[at] : "", std::string(row[at]), is_used ? name_of(roles[at]) : ""});
  }
  report.layout = join(parts);
}

char likely_separator(const Probe& probe) {
  if (probe.cached_separator) return *probe.cached_separator;
  char best = ',';
  std::size_t most_lines = 0;
  Fields fields;
  for (const char separator : kSeparators) {
    std::map<std::size_t, std::size_t> lines_by_width;
    for (const std::string& line : probe.lines) {
      if (!fields.split(line, separator) || fields.used() < 2) continue;
      if (++lines_by_width[fields.size()] > most_lines) {
        best = separator;
        ++most_lines;
      }
    }
  }
  return probe.cached_separator.emplace(best);
}

bool is_total(std::string_view field) {
  return equals_ignoring_case(field, "total") || equals_ignoring_case(field, "grand total");
}

bool has_numbers_at(const Fields& fields, std::initializer_list<std::size_t> columns) {
  return std::ranges::all_of(columns,
                             [&](std::size_t column) { return looks_numeric(fields[column]); });
}

}  // namespace poolbench
