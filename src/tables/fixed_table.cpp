#include "tables/fixed_table.hpp"

#include <cmath>

#include "tables/column_doubts.hpp"
#include "tables/csv_header.hpp"
#include "tables/table_rows.hpp"

namespace poolbench {
namespace {

// A time or a row number, taken for a volume, would make every reference a miss.
bool starts_with_clock(const Words& lines) {
  constexpr std::size_t kEnoughRises = 8;
  Cells cells;
  std::size_t rises = 0;
  std::optional<double> previous;
  for (const std::string& line : lines) {
    const auto value = cells.split_words(line) ? parse_quantity(cells[0]) : std::nullopt;
    if (!value) continue;
    constexpr double kMostVolumes = 1e8;
    if (*value != std::floor(*value) || *value > kMostVolumes) return true;
    if (previous && *value < *previous) return false;
    rises += previous && *value > *previous ? 1 : 0;
    previous = value;
  }
  return rises >= kEnoughRises;
}

}  // namespace

TableLayout FixedTable::layout_of(const Words& lines) const {
  TableLayout layout{likely_separator(lines), names, roles, std::nullopt, allows_more_columns};
  Cells cells;
  for (std::size_t line = 0; line < lines.size() && !layout.header_line; ++line) {
    if (!cells.split(lines[line], layout.separator)) continue;
    if (is_row(cells)) break;
    if (layout.is_header(cells)) layout.header_line = line;
    const bool is_title = !cells.has_number() && cells.used() < names.size();
    if (is_title && line == layout.title_lines) ++layout.title_lines;
  }
  return layout;
}

Fit FixedTable::fit(const Probe& probe) const {
  const TableLayout layout = layout_of(probe.lines);
  if (layout.header_line) return Fit::kDeclared;
  Cells cells;
  const auto fits = [&](const std::string& line) {
    return cells.split(line, layout.separator) && is_row(cells);
  };
  if (!probe.most_lines(fits)) return Fit::kNo;
  for (const std::string& comment : probe.comments) {
    if (split_commented_header(comment, layout.separator, cells) && layout.is_header(cells)) {
      return Fit::kDeclared;
    }
  }
  // Not certain, so that a header of other names, which csv knows, has the last word.
  const bool is_other_table = (roles[0] == Role::kVolume && starts_with_clock(probe.lines)) ||
                              !warnings_on_roles(layout, sample_of(layout, probe.lines)).empty();
  return is_other_table ? Fit::kPossible : Fit::kLikely;
}

void FixedTable::read(Input& input, TraceBuilder& trace, const ReadOptions& options) const {
  const Words lines = probe_text(input).lines;
  read_table(input, trace, layout_of(lines), lines, options);
}

bool is_read_or_write(std::string_view cell) { return is_among(lower(cell), "r w read write"); }

}  // namespace poolbench
