// What the columns of delimited text mean, and the reader that follows such a layout.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "sources/delimited/fields.hpp"
#include "sources/toolkit/format.hpp"

namespace poolbench {

enum class Role : std::uint8_t {
  kIgnored,
  // The address. Exactly one column gives it: a page, a byte, a sector, or a byte in hex.
  kPage,
  kOffset,
  kLbn,
  kAddress,
  // The extent. At most one column gives it: in bytes or sectors, by where it ends, or in pages.
  kSize,
  kSectors,
  kEnd,
  kCount,
  // At most one column says how often the row repeats.
  kRepeat,
  // Any number of columns may have these roles.
  kOperation,
  kHint,
  kVolume,
  kEngineWords,
};
/// As --columns spells them, in the order of Role.
inline constexpr std::array kRoleNames{"ignore", "page",    "offset", "lbn",         "address",
                                       "size",   "sectors", "end",    "count",       "repeat",
                                       "op",     "hint",    "volume", "engine_words"};
inline constexpr std::string_view kSeparators = ",;\t| ";

constexpr const char* name_of(Role role) { return kRoleNames[static_cast<std::size_t>(role)]; }
constexpr bool is_address(Role role) { return role >= Role::kPage && role <= Role::kAddress; }
constexpr bool is_extent(Role role) { return role >= Role::kSize && role <= Role::kCount; }
constexpr bool may_be_empty(Role role) { return role == Role::kHint || role == Role::kEngineWords; }

struct RowLayout {
  char separator = ',';
  Words names{};  ///< of the columns
  std::vector<Role> roles{};
  std::optional<std::size_t> header_line{};  ///< among the lines that are not empty
  bool allows_more_columns = false;
  std::size_t title_lines = 0;  ///< lines above the rows, if there is no header
  bool has_names = false;       ///< from a header, which may be a comment
  bool is_ragged = false;       ///< ignored columns at the end of a row may be absent, or be more
  /// The column of a command's name, in which spaces do not separate fields.
  std::optional<std::size_t> loose_column{};
  /// The column that gives the size of each page's object. It leads to a warning at most.
  std::optional<std::size_t> object_size{};
  /// The columns that are ignored only because their first rows all have the same value.
  std::vector<std::size_t> constant_columns{};

  template <class Test>
  [[nodiscard]] std::optional<std::size_t> column_of(Test test) const {
    const auto found = std::find_if(roles.begin(), roles.end(), test);
    if (found == roles.end()) return std::nullopt;
    return static_cast<std::size_t>(found - roles.begin());
  }
  [[nodiscard]] std::optional<std::size_t> column_of(Role role) const {
    return column_of([role](Role each) { return each == role; });
  }
  [[nodiscard]] std::size_t first_row() const {
    return header_line ? *header_line + 1 : title_lines;
  }
  /// The size in bytes of an address or extent column's unit.
  [[nodiscard]] std::uint64_t unit_of(std::size_t column) const;
  [[nodiscard]] bool is_hex(std::size_t column) const {
    return number_role(column) == Role::kAddress;
  }
  /// The role that says how the column's numbers are written. An end is written like the address.
  [[nodiscard]] Role number_role(std::size_t column) const {
    return roles[roles[column] == Role::kEnd ? column_of(is_address).value() : column];
  }
  /// False if a quote is left open.
  bool split(std::string_view line, Fields& row) const;
  /// Whether the row repeats the names.
  [[nodiscard]] bool is_header(const Fields& row) const;
  /// Puts each column's name, role and first value in the report.
  void describe(const Words& lines, ReadReport& report) const;
};

/// The separator that gives the most lines the same number of fields, two or more; else a comma.
char likely_separator(const Probe& probe);

/// Whether a row that begins with this field sums up the others.
bool is_total(std::string_view field);

/// Whether each of those fields is a number.
bool has_numbers_at(const Fields& fields, std::initializer_list<std::size_t> columns);

/// Reads rows whose layout is settled. `lines` is a copy of the input's first lines, still unread.
void read_rows(Input& input, TraceBuilder& trace, const RowLayout& layout, const Words& lines,
               const ReadOptions& options);

}  // namespace poolbench
