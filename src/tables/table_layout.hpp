// What the columns of a delimited table mean, and reading its rows.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "tables/cells.hpp"
#include "trace_file/format.hpp"

namespace poolbench {

enum class Role : std::uint8_t {
  kIgnored,
  // Exactly one column says where.
  kPage,
  kOffset,
  kLbn,
  // At most one says how much: in bytes, sectors or pages.
  kSize,
  kSectors,
  kCount,
  // Any number of these.
  kOperation,
  kHint,
  kVolume,
  kEngineWords,
};
/// As --columns spells them, in the order of Role.
inline constexpr std::array kRoleNames{"ignored", "page",    "offset",      "lbn",
                                       "size",    "sectors", "count",       "op",
                                       "hint",    "volume",  "engine_words"};
inline constexpr std::string_view kSeparators = ",;\t| ";

constexpr bool is_address(Role role) { return role >= Role::kPage && role <= Role::kLbn; }
constexpr bool is_extent(Role role) { return role >= Role::kSize && role <= Role::kCount; }
constexpr bool may_be_empty(Role role) { return role == Role::kHint || role == Role::kEngineWords; }

struct TableLayout {
  char separator = ',';
  Words names{};  ///< of the columns
  std::vector<Role> roles{};
  std::optional<std::size_t> header_line{};  ///< among the lines that are not empty
  bool allows_more_columns = false;
  std::size_t title_lines = 0;  ///< where there is no header
};

/// The separator that splits most of the lines into one number of cells above 1; else a comma.
char likely_separator(const Words& lines);

/// A column's name without case, spaces or punctuation: "Page ID" and "page_id" are one.
std::string column_key(std::string_view name);

void read_table(Input& input, TraceBuilder& trace, const TableLayout& layout);

/// A public trace's table, whose columns are fixed. Its header is optional.
struct FixedTable {
  Words names;
  std::vector<Role> roles;
  bool (*is_row)(const Cells&);
  bool allows_more_columns = false;

  [[nodiscard]] Fit fit(const Probe& probe) const;
  void read(Input& input, TraceBuilder& trace) const;

 private:
  [[nodiscard]] TableLayout layout_of(const Words& lines) const;
};

/// Whether each of those cells is a whole number.
bool has_numbers_at(const Cells& cells, std::initializer_list<std::size_t> columns);
/// Whether the cell is r, w, read or write.
bool is_read_or_write(std::string_view cell);

}  // namespace poolbench
