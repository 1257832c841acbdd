#include "tables/table_layout.hpp"

#include <fmt/format.h>

#include <map>

#include "tables/event_words.hpp"

namespace poolbench {
namespace {

class RowReader {
 public:
  RowReader(const TableLayout& layout, TraceBuilder& trace) : layout_(layout), trace_(trace) {}

  void add(const Cells& cells) {
    check_width(cells);
    if (layout_.roles.size() == 1) check_one_value(cells[0]);
    EventWords words;
    std::size_t address = 0;
    std::optional<std::size_t> extent;
    volume_.clear();
    for (std::size_t column = 0; column < layout_.roles.size(); ++column) {
      const Role role = layout_.roles[column];
      const std::string_view cell = cells[column];
      if (role == Role::kIgnored || (may_be_empty(role) && cell.empty())) continue;
      if (cell.empty()) throw InputError(in_quotes(layout_.names[column]) + " has no value");
      if (is_address(role)) address = column;
      if (is_extent(role)) extent = column;
      if (role == Role::kOperation) words.add_operation(cell);
      if (role == Role::kHint) words.add(cell);
      if (role == Role::kEngineWords) words.add_engine_words(cell);
      if (role == Role::kVolume) add_to_volume(cell);
    }
    trace_.in_ring(words.ring(), [&] {
      if (layout_.roles[address] != Role::kPage) {
        trace_.add_bytes(bytes_in(cells, address), extent ? bytes_in(cells, *extent) : 1,
                         words.kind(), volume_);
      } else if (extent) {
        trace_.add_pages(whole_number(cells[address], "page"),
                         whole_number(cells[*extent], "count"), words.kind(), volume_);
      } else {
        trace_.add_page(cells[address], words.kind(), volume_);
      }
    });
  }

 private:
  // A stray separator, as in an unquoted 1,234, moves values into the wrong columns.
  void check_width(const Cells& cells) const {
    const std::size_t width = layout_.roles.size();
    const std::size_t used = std::max(cells.used(), std::min(cells.size(), width));
    bool fits = used <= width || layout_.allows_more_columns;
    for (std::size_t missing = used; missing < width; ++missing) {
      fits = fits && (may_be_empty(layout_.roles[missing]) || layout_.names[missing].empty());
    }
    if (!fits) throw InputError(fmt::format("expected {} columns, not {}", width, used));
  }

  // Under a lone "page", the line "42 w" would otherwise be a page of that name.
  void check_one_value(std::string_view cell) {
    if (looks_numeric(cell) || !words_.split_words(cell) || words_.size() < 2) return;
    if (looks_numeric(words_[0]) || is_text_event(words_)) {
      throw InputError("the header names 1 column, but " + in_quotes(cell) + " holds several");
    }
  }

  [[nodiscard]] __uint128_t bytes_in(const Cells& cells, std::size_t column) const {
    const Role role = layout_.roles[column];
    const __uint128_t value = whole_number(cells[column], kRoleNames[static_cast<int>(role)]);
    return role == Role::kLbn || role == Role::kSectors ? value * kSectorBytes : value;
  }

  // Escaped, so that the columns "a+b" and "c" differ from "a" and "b+c".
  void add_to_volume(std::string_view cell) {
    if (!volume_.empty()) volume_ += '+';
    if (const auto number = try_whole_number(cell)) {
      volume_ += std::to_string(*number);
      return;
    }
    if (looks_numeric(cell) && cell.find_first_of("eE") != std::string_view::npos) {
      whole_number(cell, "volume");  // throws: it was rounded, and may stand for several
    }
    for (const char letter : cell) {
      if (letter == '+' || letter == '\\') volume_ += '\\';
      volume_ += letter;
    }
  }

  const TableLayout& layout_;
  TraceBuilder& trace_;
  std::string volume_;
  Cells words_;
};

bool matches_names(const Cells& cells, const Words& names) {
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (cells[column] != names[column] &&
        (try_whole_number(cells[column]) ||
         column_key(cells[column]) != column_key(names[column]))) {
      return false;
    }
  }
  return true;
}

// A quoted value may hold line ends, so a row may take several lines.
void split_row(Input& input, std::string_view line, char separator, Cells& cells,
               std::string& joined) {
  if (cells.split(line, separator)) return;
  const std::uint64_t first_line = input.line_number();
  joined = line;
  for (bool is_open = true; is_open;) {
    const auto more = input.next_line();
    if (!more || joined.size() > Input::kLongestLine) break;
    joined += '\n';
    joined += *more;
    is_open = std::count(more->begin(), more->end(), '"') % 2 == 0;
  }
  // Two stray quotes must not swallow the rows between them.
  if (!cells.split(joined, separator) || cells.has_text_after_quote()) {
    throw InputError(fmt::format("the quote opened on line {} is never closed", first_line));
  }
}

// A sorted file may have its header in the middle, and the rows above it are no title.
void skip_title(Input& input, std::string_view line, const TableLayout& layout) {
  const auto address = std::find_if(layout.roles.begin(), layout.roles.end(), is_address);
  Cells cells;
  if (cells.split(line, layout.separator) && cells.used() == layout.roles.size() &&
      try_whole_number(cells[static_cast<std::size_t>(address - layout.roles.begin())])) {
    throw InputError("this row is above the header; move it, or make it a comment with #");
  }
  input.skip("title line");
}

std::string describe_layout(const TableLayout& layout) {
  Words parts;
  for (std::size_t column = 0; column < layout.roles.size(); ++column) {
    if (layout.roles[column] == Role::kIgnored) continue;
    parts.push_back(kRoleNames[static_cast<int>(layout.roles[column])] +
                    ("=" + layout.names[column]));
  }
  return join(parts);
}

// A time or a row number, taken for a volume, would make every reference a miss.
bool starts_with_clock(const Words& lines) {
  constexpr std::size_t kEnoughRises = 8;
  Cells cells;
  std::size_t rises = 0;
  std::optional<double> previous;
  for (const std::string& line : lines) {
    const auto value = cells.split_words(line) ? parse_quantity(cells[0]) : std::nullopt;
    if (!value) continue;
    if (previous && *value < *previous) return false;
    rises += previous && *value > *previous ? 1 : 0;
    previous = value;
  }
  return rises >= kEnoughRises;
}

}  // namespace

char likely_separator(const Words& lines) {
  char best = ',';
  std::size_t most_lines = 0;
  Cells cells;
  for (const char separator : kSeparators) {
    std::map<std::size_t, std::size_t> lines_by_width;
    for (const std::string& line : lines) {
      if (!cells.split(line, separator) || cells.used() < 2) continue;
      if (++lines_by_width[cells.size()] > most_lines) {
        best = separator;
        ++most_lines;
      }
    }
  }
  return best;
}

std::string column_key(std::string_view name) {
  std::string key = lower(name);
  std::erase_if(key, [](char letter) {
    return std::string_view(" \t_-.()[]").find(letter) != std::string_view::npos;
  });
  return key;
}

void read_table(Input& input, TraceBuilder& trace, const TableLayout& layout) {
  input.report().layout = describe_layout(layout);
  RowReader rows(layout, trace);
  Cells cells;
  std::string joined;
  std::size_t lines_seen = 0;
  while (const auto line = input.next_line()) {
    if (skip_if_empty(input, *line, trace)) continue;
    const std::size_t at = lines_seen++;
    if (at == layout.header_line) continue;
    if (at < layout.header_line.value_or(layout.title_lines)) {
      skip_title(input, *line, layout);
      continue;
    }
    split_row(input, *line, layout.separator, cells, joined);
    if (cells.used() == 0) {
      input.skip("blank line");
    } else if (layout.header_line && (layout.names.size() > 1 || trace.has_numbers()) &&
               matches_names(cells, layout.names)) {
      input.skip("repeated header");
    } else {
      rows.add(cells);
    }
  }
}

TableLayout FixedTable::layout_of(const Words& lines) const {
  TableLayout layout{likely_separator(lines), names, roles, std::nullopt, allows_more_columns};
  Cells cells;
  for (std::size_t line = 0; line < lines.size() && !layout.header_line; ++line) {
    if (!cells.split(lines[line], layout.separator)) continue;
    if (is_row(cells)) break;
    if (matches_names(cells, names)) layout.header_line = line;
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
  // Not certain, so that a header of other names, which csv knows, has the last word.
  const bool is_other_table = roles[0] == Role::kVolume && starts_with_clock(probe.lines);
  return is_other_table ? Fit::kPossible : Fit::kLikely;
}

void FixedTable::read(Input& input, TraceBuilder& trace) const {
  read_table(input, trace, layout_of(peek_lines(input)));
}

bool has_numbers_at(const Cells& cells, std::initializer_list<std::size_t> columns) {
  return std::all_of(columns.begin(), columns.end(),
                     [&](std::size_t column) { return looks_numeric(cells[column]); });
}

bool is_read_or_write(std::string_view cell) {
  const std::string word = lower(cell);
  return word == "r" || word == "w" || word == "read" || word == "write";
}

}  // namespace poolbench
