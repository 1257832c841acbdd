// Finding a CSV file's header.
#pragma once

#include "tables/table_layout.hpp"

namespace poolbench {

/// The layout of the line or comment that best reads as a header, with the roles that its names
/// leave no doubt about. Without one, `has_names` is false. `also_known` are further names, as
/// column_key() gives them.
TableLayout find_header(const Probe& probe, const Words& also_known = {});

/// For a table where no name is known: its header if it has one, or else numbers for names.
TableLayout unnamed_layout(const Probe& probe);

/// The names in a comment such as "# Fields: time, key".
bool split_commented_header(std::string_view comment, char separator, Cells& names);

}  // namespace poolbench
