#include "sources/delimited/fixed_columns.hpp"

#include <cmath>

#include "sources/delimited/column_doubts.hpp"
#include "sources/delimited/csv_layout.hpp"

namespace poolbench {
namespace {

// A time or a row number, taken for a volume, would make every reference a miss.
bool starts_with_clock(const Words& lines) {
  constexpr std::size_t kEnoughRises = 8;
  Fields fields;
  std::size_t rises = 0;
  std::optional<double> previous;
  for (const std::string& line : lines) {
    const auto value = fields.split_words(line) ? parse_quantity(fields[0]) : std::nullopt;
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

RowLayout FixedColumns::layout_of(const Probe& probe) const {
  const Words& lines = probe.lines;
  RowLayout layout{likely_separator(probe), names, roles, std::nullopt, allows_more_columns};
  Fields fields;
  for (std::size_t line = 0; line < lines.size() && !layout.header_line; ++line) {
    if (!fields.split(lines[line], layout.separator)) continue;
    if (is_row(fields)) break;
    if (layout.is_header(fields)) layout.header_line = line;
    const bool is_title = !fields.has_number() && fields.used() < names.size();
    if (is_title && line == layout.title_lines) ++layout.title_lines;
  }
  return layout;
}

Fit FixedColumns::fit(const Probe& probe) const {
  const RowLayout layout = layout_of(probe);
  if (layout.header_line) return Fit::kDeclared;
  Fields fields;
  const auto fits = [&](const std::string& line) {
    return fields.split(line, layout.separator) && is_row(fields);
  };
  if (!probe.most_lines(fits)) return Fit::kNo;
  for (const std::string& comment : probe.comments) {
    if (split_commented_header(comment, layout.separator, fields) && layout.is_header(fields)) {
      return Fit::kDeclared;
    }
  }
  // The fit is never kCertain, so that csv wins if the file has a header of other names.
  const bool has_other_columns = (roles[0] == Role::kVolume && starts_with_clock(probe.lines)) ||
                                 !warnings_on_roles(layout, sample_of(layout, probe.lines)).empty();
  return has_other_columns ? Fit::kPossible : Fit::kLikely;
}

void FixedColumns::read(Input& input, TraceBuilder& trace, const ReadOptions& options) const {
  const Probe probe = probe_text(input);
  read_rows(input, trace, layout_of(probe), probe.lines, options);
}

bool is_read_or_write(std::string_view field) { return is_among(lower(field), "r w read write"); }

}  // namespace poolbench
