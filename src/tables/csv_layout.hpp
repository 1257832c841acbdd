#pragma once

#include "tables/table_layout.hpp"

namespace poolbench {

/// The layout to read a CSV file with, from its header, its values and --columns. Throws
/// UnclearInput rather than guess; the report then has the columns.
TableLayout csv_layout(const Probe& probe, const ReadOptions& options, ReadReport& report);

}  // namespace poolbench
