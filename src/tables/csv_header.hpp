// Working out a CSV file's layout from its header and from --columns.
#pragma once

#include "tables/table_layout.hpp"

namespace poolbench {

/// The layout of the line that best reads as a header, with the roles that its names suggest.
/// `header_line` is empty if there is none. `also_known` are further names, as column_key() gives.
TableLayout find_header(const Words& lines, const Words& also_known = {});

/// The layout to read with. Throws InputError if the page column cannot be told.
TableLayout csv_layout(const Words& lines, const std::string& columns);

}  // namespace poolbench
