#pragma once

#include "tables/table_layout.hpp"

namespace poolbench {

/// Reads a table whose layout is settled. `lines` are its first ones, which are still unread.
void read_table(Input& input, TraceBuilder& trace, const TableLayout& layout, const Words& lines,
                const ReadOptions& options);

}  // namespace poolbench
