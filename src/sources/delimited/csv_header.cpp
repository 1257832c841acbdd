#include "sources/delimited/csv_layout.hpp"

#include <utility>

#include "sources/delimited/column_names.hpp"
#include "sources/delimited/event_words.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kMostTitleLines = 20;

// Either line may end in empty fields, as spreadsheets pad them.
bool fits_under(const Fields& header, const std::string& line, char separator) {
  Fields row;
  const bool goes_on = !row.split(line, separator);  // a quoted value runs on to the next line
  return (goes_on || row.size() >= header.used()) && row.used() <= header.size();
}

bool is_command_column(std::string_view name) {
  return is_among(column_key(name), "comm command process task");
}

// How well the line reads as a header. It scores 0 if it has numbers, or has a title's shape.
std::size_t header_score(const Words& lines, std::size_t line, char separator,
                         const Words& also_known) {
  Fields header;
  if (!header.split(lines[line], separator) || header.has_number()) return 0;
  std::size_t known = 0;
  bool is_telling = false;  // a row, too, may hold the word "write"
  for (const std::string_view name : header) {
    const std::string key = column_key(name);
    const bool is_asked_for = std::ranges::count(also_known, key) != 0;
    if (!is_asked_for && role_named(key) == Role::kIgnored) continue;
    ++known;
    is_telling = is_telling || is_asked_for || key != "write";
  }
  const bool fits = line + 1 == lines.size() || fits_under(header, lines[line + 1], separator) ||
                    (known > 1 && std::ranges::any_of(header, is_command_column));
  if (!is_telling || (!fits && known < header.used())) return 0;
  return 2 * known + (fits ? 1 : 0);
}

// What lies above a header is skipped, so the search stops where the data begins.
bool is_data_line(const std::string& line, const RowLayout& above) {
  Fields fields;
  if (above.names.size() > 1 && above.column_of(is_address) && above.split(line, fields) &&
      fields.used() == above.names.size()) {
    return true;
  }
  return fields.split_words(line) && looks_numeric(fields[0]) &&
         (is_text_event(fields) || std::ranges::all_of(fields, looks_numeric));
}

RowLayout layout_named(const Fields& names, char separator) {
  RowLayout layout{
      .separator = separator, .names = {names.begin(), names.end()}, .has_names = true};
  for (const std::string_view name : names) {
    if (separator == ' ' && is_command_column(name)) layout.loose_column = layout.roles.size();
    layout.roles.push_back(role_named(name));
  }
  return layout;
}

RowLayout header_at(const Words& lines, std::size_t line, char separator) {
  Fields fields;
  fields.split(lines[line], separator);
  RowLayout layout = layout_named(fields, separator);
  layout.header_line = line;
  return layout;
}

// Finds a header in a comment. To tell it from a sentence, it must have as many names as the rows
// have fields, and most of the names must be known.
RowLayout commented_header(const Probe& probe, const Words& also_known) {
  const char separator = likely_separator(probe);
  const auto is_known = [&](std::string_view name) {
    return role_named(name) != Role::kIgnored || hint_of(name) != NameHint::kNone ||
           std::ranges::count(also_known, column_key(name)) != 0;
  };
  Fields row;
  Fields names;
  if (probe.lines.empty() || !row.split(probe.lines[0], separator) || row.used() < 2) return {};
  for (const std::string& comment : Words(probe.comments.rbegin(), probe.comments.rend())) {
    for (const char own_separator : std::string(1, separator) + std::string(kSeparators)) {
      if (split_commented_header(comment, own_separator, names) && names.used() == row.used() &&
          2 * std::count_if(names.begin(), names.begin() + row.used(), is_known) >
              std::ptrdiff_t(row.used())) {
        return layout_named(names, separator);
      }
    }
  }
  return {};
}

}  // namespace

bool split_commented_header(std::string_view comment, char separator, Fields& names) {
  comment.remove_prefix(std::min(comment.find_first_not_of("# \t"), comment.size()));
  const std::size_t colon = comment.find(':');
  if (colon < comment.find_first_of(",;|\t")) comment.remove_prefix(colon + 1);
  return names.split(comment, separator) && !names.has_number();
}

RowLayout find_header(const Probe& probe, const Words& also_known) {
  const Words& lines = probe.lines;
  RowLayout best;
  std::size_t best_score = 0;
  for (std::size_t line = 0; line < std::min(lines.size(), kMostTitleLines); ++line) {
    for (const char separator : kSeparators) {
      const std::size_t score = header_score(lines, line, separator, also_known);
      if (score <= best_score) continue;
      best_score = score;
      best = header_at(lines, line, separator);
    }
    if (best.header_line != line && is_data_line(lines[line], best)) break;
  }
  // With a single column a comma may be a decimal point, so it must not be the separator.
  if (best.names.size() == 1) best.separator = '\t';
  return best.has_names || unnamed_layout(probe).has_names ? best
                                                           : commented_header(probe, also_known);
}

// The header is the first full line, if numbers start just below it.
RowLayout unnamed_layout(const Probe& probe) {
  const Words& lines = probe.lines;
  const char separator = likely_separator(probe);
  Fields fields;
  std::size_t title_width = 0;
  std::size_t width_above = 0;
  for (std::size_t line = 0; line < lines.size() && fields.split(lines[line], separator); ++line) {
    if (fields.has_number()) {
      if (width_above <= title_width) break;
      // A row of words alone may come first, as "a1b2,R" does above "1234,W".
      Fields above;
      above.split(lines[line - 1], separator);
      if (above.size() > 1 && is_text_event(above)) break;
      return header_at(lines, line - 1, separator);
    }
    title_width = std::max(title_width, std::exchange(width_above, fields.used()));
  }
  RowLayout layout{.separator = separator};
  if (!lines.empty()) fields.split(lines[0], separator);
  while (layout.names.size() < std::max<std::size_t>(fields.size(), 1)) {
    layout.names.push_back(std::to_string(layout.names.size() + 1));
  }
  layout.roles.resize(layout.names.size());
  return layout;
}

}  // namespace poolbench
