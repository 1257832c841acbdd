#pragma once

#include "tables/table_layout.hpp"

namespace poolbench {

/// A public trace's table, whose columns are fixed. Its header is optional.
struct FixedTable {
  Words names;
  std::vector<Role> roles;
  bool (*is_row)(const Cells&);
  bool allows_more_columns = false;

  [[nodiscard]] Fit fit(const Probe& probe) const;
  void read(Input& input, TraceBuilder& trace, const ReadOptions& options) const;

 private:
  [[nodiscard]] TableLayout layout_of(const Words& lines) const;
};

/// Whether the cell is r, w, read or write.
bool is_read_or_write(std::string_view cell);

}  // namespace poolbench
