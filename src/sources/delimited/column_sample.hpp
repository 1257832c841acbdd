// The first values of a file's columns, what they look like, and the roles that they suggest. A
// guessed role is only offered to the user, and never acted on.
#pragma once

#include <vector>

#include "sources/delimited/column_names.hpp"

namespace poolbench {

struct ColumnSample {
  NameHint hint = NameHint::kNone;
  Words fields{};                        ///< one for each row, empty ones too
  std::vector<std::uint64_t> numbers{};  ///< empty unless nearly every value is a whole number
  std::size_t distinct = 0;

  [[nodiscard]] bool is_whole() const { return !numbers.empty(); }
  /// Whether nearly every value is a number of some sort, such as a time in seconds.
  [[nodiscard]] bool is_numeric() const;
  [[nodiscard]] std::uint64_t largest() const;
  [[nodiscard]] bool is_flag() const { return is_whole() && largest() <= 1; }
  /// Whether the column is a time or a row number: it rises at most rows, or holds Unix times.
  [[nodiscard]] bool is_clock() const;
  /// Whether more than half of the numbers above 0 are multiples of the unit.
  [[nodiscard]] bool counts_in(std::uint64_t unit) const;
  [[nodiscard]] bool may_be_bytes() const;
  [[nodiscard]] bool may_be_sectors() const;
  [[nodiscard]] bool may_be_extent() const { return may_be_bytes() || may_be_sectors(); }
  [[nodiscard]] bool has_only_operations() const;
  [[nodiscard]] bool has_operation_verbs() const;
  /// Whether the values are so clearly reads and writes that the column's name does not matter.
  [[nodiscard]] bool has_reads_and_writes() const;
  [[nodiscard]] bool has_devices_or_paths() const;
  /// Whether nearly every value is written with a decimal point, as a time is, even if it is whole.
  [[nodiscard]] bool has_fractions() const;
  /// Whether it starts alike for all pages and rises by one with each use, as a running count does.
  [[nodiscard]] bool counts_uses_of(const ColumnSample& pages) const;
  /// Whether two rows agree here, and differ in the other column.
  [[nodiscard]] bool is_split_by(const ColumnSample& other) const;
};
using RowSample = std::vector<ColumnSample>;

/// Samples the rows among a file's first lines.
RowSample sample_of(const RowLayout& layout, const Words& lines);

/// Leaves the layout with exactly one address column, if any column could be one.
void guess_address(RowLayout& layout, const RowSample& sample);

/// Guesses the roles in a file without a header. Returns the columns that are left in doubt: a
/// guess stands only if every column has a role, or cannot change a count.
std::vector<bool> guess_all_roles(RowLayout& layout, const RowSample& sample);

/// How many rows start where the row before ends, if starts and sizes have those units in bytes.
std::size_t count_adjacent_rows(const ColumnSample& starts, std::uint64_t start_unit,
                                const ColumnSample& sizes, std::uint64_t size_unit);

}  // namespace poolbench
