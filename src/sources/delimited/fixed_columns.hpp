#pragma once

#include "sources/delimited/row_layout.hpp"

namespace poolbench {

/// A public trace's format, whose columns are fixed. Its header is optional.
struct FixedColumns {
  Words names;
  std::vector<Role> roles;
  bool (*is_row)(const Fields&);
  bool allows_more_columns = false;

  [[nodiscard]] Fit fit(const Probe& probe) const;
  void read(Input& input, TraceBuilder& trace, const ReadOptions& options) const;

 private:
  [[nodiscard]] RowLayout layout_of(const Probe& probe) const;
};

/// Whether the field is r, w, read or write.
bool is_read_or_write(std::string_view field);

}  // namespace poolbench
