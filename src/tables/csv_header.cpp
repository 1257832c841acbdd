#include "tables/csv_header.hpp"

#include <fmt/format.h>

#include <utility>

#include "tables/event_words.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kMostTitleLines = 20;

Role role_named(const std::string& key) {
  static const std::vector<std::pair<Role, Words>> kNames{
      {Role::kPage,
       {"page", "pages", "pageid", "pageno", "pagenum", "pagenumber", "block", "blockid", "blockno",
        "blocknum", "blocknumber", "blkno", "objid", "objectid", "key"}},
      {Role::kOffset, {"offset", "byteoffset", "offsetbytes"}},
      {Role::kLbn, {"lbn", "lba", "sector"}},
      {Role::kSize, {"size", "length", "len", "bytes", "sizebytes", "iosize"}},
      {Role::kSectors, {"sectors"}},
      {Role::kOperation,
       {"op", "operation", "opcode", "iotype", "rw", "iswrite", "write", "dirty", "isdirty",
        "action", "type"}},
      {Role::kHint, {"hint"}},
      {Role::kEngineWords, {"enginewords"}},
      {Role::kVolume,
       {"volume",   "volumeid", "vol",        "device",     "deviceid", "dev",
        "disk",     "diskid",   "disknumber", "asu",        "lun",      "host",
        "hostname", "file",     "fileid",     "filename",   "relation", "relfilenode",
        "fork",     "table",    "tableid",    "tablespace", "spaceid"}},
  };
  for (const auto& [role, names] : kNames) {
    if (std::find(names.begin(), names.end(), key) != names.end()) return role;
  }
  return Role::kIgnored;
}

template <class Test>
Words columns_where(const TableLayout& layout, Test test) {
  Words names;
  for (std::size_t column = 0; column < layout.roles.size(); ++column) {
    if (test(layout.roles[column])) names.push_back(in_quotes(layout.names[column]));
  }
  return names;
}

// Either line may end in empty cells, as spreadsheets pad them.
bool fits_under(const Cells& header, const std::string& line, char separator) {
  Cells row;
  const bool goes_on = !row.split(line, separator);  // inside a quoted value
  return (goes_on || row.size() >= header.used()) && row.used() <= header.size();
}

// A title has one cell or another shape, and a header has no numbers in it.
std::size_t header_score(const Words& lines, std::size_t line, char separator,
                         const Words& also_known) {
  Cells header;
  if (!header.split(lines[line], separator) || header.has_number()) return 0;
  std::size_t known = 0;
  bool is_telling = false;  // a row, too, may hold the word "write"
  for (const std::string_view name : header) {
    const std::string key = column_key(name);
    const bool is_asked_for = std::count(also_known.begin(), also_known.end(), key) != 0;
    if (!is_asked_for && role_named(key) == Role::kIgnored) continue;
    ++known;
    is_telling = is_telling || is_asked_for || key != "write";
  }
  const bool fits = line + 1 == lines.size() || fits_under(header, lines[line + 1], separator);
  if (!is_telling || (!fits && known < header.used())) return 0;
  return 2 * known + (fits ? 1 : 0);
}

// What lies above a header is skipped, so the search stops where the data begins.
bool is_data_line(const std::string& line, const TableLayout& above) {
  Cells cells;
  if (above.names.size() > 1 && std::any_of(above.roles.begin(), above.roles.end(), is_address) &&
      cells.split(line, above.separator) && cells.used() == above.names.size()) {
    return true;
  }
  return cells.split_words(line) && looks_numeric(cells[0]) &&
         (is_text_event(cells) || std::all_of(cells.begin(), cells.end(), looks_numeric));
}

TableLayout header_at(const Words& lines, std::size_t line, char separator) {
  Cells cells;
  cells.split(lines[line], separator);
  TableLayout layout{separator, {cells.begin(), cells.end()}, {}, line};
  for (const std::string_view name : cells) layout.roles.push_back(role_named(column_key(name)));
  return layout;
}

// Without a telling name, the header is the first full line, if numbers start just below it.
TableLayout unnamed_layout(const Words& lines) {
  const char separator = likely_separator(lines);
  Cells cells;
  std::size_t title_width = 0;
  std::size_t width_above = 0;
  for (std::size_t line = 0; line < lines.size() && cells.split(lines[line], separator); ++line) {
    if (cells.has_number()) {
      if (width_above > title_width) return header_at(lines, line - 1, separator);
      break;
    }
    title_width = std::max(title_width, std::exchange(width_above, cells.used()));
  }
  TableLayout layout{.separator = separator};
  if (!cells.split(lines[0], separator)) throw InputError("a quote is never closed");
  while (layout.names.size() < cells.size()) {
    layout.names.push_back(std::to_string(layout.names.size() + 1));
  }
  layout.roles.resize(cells.size());
  return layout;
}

using ColumnChoices = std::vector<std::pair<Role, std::string>>;

ColumnChoices parse_columns(const std::string& text) {
  ColumnChoices choices;
  if (text.empty()) return choices;
  const Words roles(kRoleNames.begin() + 1, kRoleNames.end());
  for (const std::string& item : split(text, ',')) {
    const Words halves = split(item, '=');
    if (halves.size() != 2 || halves[1].empty()) {
      throw InputError("--columns takes role=name or role=number, as in page=2,op=kind; not " +
                       in_quotes(item));
    }
    const auto found = std::find(roles.begin(), roles.end(), lower(halves[0]));
    if (found == roles.end()) throw InputError(unknown_name("--columns role", halves[0], roles));
    choices.emplace_back(static_cast<Role>(found - roles.begin() + 1), halves[1]);
  }
  return choices;
}

std::size_t column_named(const TableLayout& layout, const std::string& name) {
  if (const auto number = try_whole_number(name)) {
    if (*number >= 1 && *number <= layout.names.size()) return *number - 1;
    throw InputError(fmt::format("there is no column {}: they count from 1 to {}", *number,
                                 layout.names.size()));
  }
  const auto is_it = [&](const std::string& each) { return column_key(each) == column_key(name); };
  const auto found = std::find_if(layout.names.begin(), layout.names.end(), is_it);
  if (found == layout.names.end()) throw InputError(unknown_name("column", name, layout.names));
  if (std::any_of(found + 1, layout.names.end(), is_it)) {
    throw InputError("several columns are named " + in_quotes(name) + "; give a number");
  }
  return static_cast<std::size_t>(found - layout.names.begin());
}

void apply_choices(TableLayout& layout, const ColumnChoices& choices) {
  for (const auto& choice : choices) {
    const Role chosen = choice.first;
    const auto is_replaced = [&](Role role) {
      return role == chosen || (is_address(role) && is_address(chosen)) ||
             (is_extent(role) && is_extent(chosen));
    };
    std::replace_if(layout.roles.begin(), layout.roles.end(), is_replaced, Role::kIgnored);
  }
  std::vector<bool> is_taken(layout.roles.size());
  for (const auto& [role, name] : choices) {
    if (equals_ignoring_case(name, "none")) continue;
    const std::size_t column = column_named(layout, name);
    if (is_taken[column]) throw InputError("--columns gives " + in_quotes(name) + " two roles");
    is_taken[column] = true;
    layout.roles[column] = role;
  }
}

std::size_t column_of(const TableLayout& layout, Role role) {
  return static_cast<std::size_t>(std::find(layout.roles.begin(), layout.roles.end(), role) -
                                  layout.roles.begin());
}

// A header seldom names the unit, and sectors taken for bytes give plausible numbers.
void check_units(const TableLayout& layout, const Words& lines) {
  const std::size_t size = column_of(layout, Role::kSize);
  if (size == layout.roles.size()) return;
  const auto has_column = [&](std::string_view key) {
    return std::any_of(layout.names.begin(), layout.names.end(),
                       [&](const std::string& name) { return column_key(name) == key; });
  };
  if (has_column("offset") && has_column("iotype") && has_column("volumeid")) {
    throw InputError(
        "these are the columns of Tencent's traces, which count sectors; give --columns "
        "lbn=offset,sectors=size if this one does, or offset=offset,size=size for bytes");
  }
  if (column_of(layout, Role::kLbn) == layout.roles.size() ||
      column_key(layout.names[size]).find("bytes") != std::string::npos) {
    return;
  }
  Cells row;
  const auto has_part_of_sector = [&](const std::string& line) {
    return row.split(line, layout.separator) &&
           try_whole_number(row[size]).value_or(0) % kSectorBytes != 0;
  };
  if (2 * std::count_if(lines.begin(), lines.end(), has_part_of_sector) >= std::ssize(lines)) {
    throw InputError("cannot tell whether " + in_quotes(layout.names[size]) +
                     " counts bytes or sectors; name it with --columns size=COLUMN or "
                     "sectors=COLUMN");
  }
}

}  // namespace

TableLayout find_header(const Words& lines, const Words& also_known) {
  TableLayout best;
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
  // In a single column, a comma may be a decimal one.
  if (best.names.size() == 1) best.separator = '\t';
  return best;
}

TableLayout csv_layout(const Words& lines, const std::string& columns) {
  if (lines.empty()) throw InputError("the trace is empty: it has no references");
  const ColumnChoices choices = parse_columns(columns);
  Words chosen_names;
  for (const auto& [role, name] : choices) {
    if (!equals_ignoring_case(name, "none")) chosen_names.push_back(column_key(name));
  }
  TableLayout layout = find_header(lines, chosen_names);
  if (!layout.header_line) layout = unnamed_layout(lines);
  apply_choices(layout, choices);

  const Words addresses = columns_where(layout, is_address);
  if (addresses.size() != 1) {
    const Words candidates =
        addresses.empty() ? columns_where(layout, [](Role) { return true; }) : addresses;
    throw InputError(
        "cannot tell the page column among " + join(candidates) +
        "; name it with --columns page=COLUMN (or offset= for bytes, lbn= for sectors)");
  }
  // Beside a page number, a size is the object's, and each row is still one page.
  const bool by_page = std::count(layout.roles.begin(), layout.roles.end(), Role::kPage) != 0;
  for (Role& role : layout.roles) {
    if (by_page && is_extent(role) && role != Role::kCount) role = Role::kIgnored;
    if (!by_page && role == Role::kCount) throw InputError("count= goes only with page=");
  }
  if (const Words extents = columns_where(layout, is_extent); extents.size() > 1) {
    throw InputError("cannot tell the size column among " + join(extents) +
                     "; name it with --columns size=COLUMN");
  }
  const auto is_extent_choice = [](const auto& choice) { return is_extent(choice.first); };
  if (std::none_of(choices.begin(), choices.end(), is_extent_choice)) check_units(layout, lines);
  return layout;
}

}  // namespace poolbench
