// The likeliest roles for columns that have none. A guess is offered to the user, never acted on.
#pragma once

#include "tables/column_sample.hpp"

namespace poolbench {

/// Leaves the layout with one column that says where, if any could.
void guess_address(TableLayout& layout, const TableSample& sample);

/// For a table without a header. Returns the value for --writes, if it needs one.
std::string guess_all_roles(TableLayout& layout, const TableSample& sample);

/// Whether rows that follow each other on a device do so with these units, as bytes each.
std::size_t count_adjacent_rows(const ColumnSample& starts, std::uint64_t start_unit,
                                const ColumnSample& sizes, std::uint64_t size_unit);

}  // namespace poolbench
