// Works out a CSV file's layout: where its header is, and the role of each column.
#pragma once

#include "sources/delimited/row_layout.hpp"

namespace poolbench {

/// The layout to read a CSV file with, from its header, its values and --columns. Throws
/// UnclearInput rather than guess; the report then has the columns.
RowLayout csv_layout(const Probe& probe, const ReadOptions& options, ReadReport& report);

/// The layout of the line or comment that best reads as a header, with the roles that its names
/// leave no doubt about. Without one, `has_names` is false. `also_known` are further names, as
/// column_key() gives them.
RowLayout find_header(const Probe& probe, const Words& also_known = {});

/// The layout of a file with no known column name. Without a header, the names are 1, 2 and so on.
RowLayout unnamed_layout(const Probe& probe);

/// Splits a comment such as "# Fields: time, key" into names. False if it cannot be a header.
bool split_commented_header(std::string_view comment, char separator, Fields& names);

}  // namespace poolbench
