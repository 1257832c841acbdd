// What the columns of delimited text mean.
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
  // Exactly one column says where: a page, a byte, a sector, or a byte in hex.
  kPage,
  kOffset,
  kLbn,
  kAddress,
  // At most one says how much: in bytes or sectors, by where it ends, or in pages.
  kSize,
  kSectors,
  kEnd,
  kCount,
  // At most one says how often.
  kRepeat,
  // Any number of these.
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
  std::size_t title_lines = 0;  ///< where there is no header
  bool has_names = false;       ///< from a header, which may be a comment
  bool is_ragged = false;       ///< ignored columns at the end of a row may be absent, or be more
  /// A command's name, whose spaces are no separators.
  std::optional<std::size_t> loose_column{};
  /// Beside a page. It changes no count.
  std::optional<std::size_t> object_size{};
  /// Ignored only because their first rows all have one value.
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
  /// The bytes that 1 stands for, in a column that says where or how much.
  [[nodiscard]] std::uint64_t unit_of(std::size_t column) const;
  [[nodiscard]] bool is_hex(std::size_t column) const {
    return number_role(column) == Role::kAddress;
  }
  /// An end is written as its start is.
  [[nodiscard]] Role number_role(std::size_t column) const {
    return roles[roles[column] == Role::kEnd ? column_of(is_address).value() : column];
  }
  /// False if a quote is left open.
  bool split(std::string_view line, Fields& row) const;
  /// Whether the row repeats the names.
  [[nodiscard]] bool is_header(const Fields& row) const;
  /// Tells the report how the columns are read, beside the first of the rows.
  void describe(const Words& lines, ReadReport& report) const;
};

/// The separator that splits most of the lines into one number of fields above 1; else a comma.
char likely_separator(const Words& lines);

/// Whether a row that begins with this field sums up the others.
bool is_total(std::string_view field);

/// Whether each of those fields is a number.
bool has_numbers_at(const Fields& fields, std::initializer_list<std::size_t> columns);

/// Reads rows whose layout is settled. `lines` are its first ones, which are still unread.
void read_rows(Input& input, TraceBuilder& trace, const RowLayout& layout, const Words& lines,
               const ReadOptions& options);

}  // namespace poolbench
