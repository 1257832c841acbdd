#pragma once

#include "trace/trace.hpp"

namespace poolbench {

/// The table that each page belongs to: as the trace's facts say, or else its volume.
class TablesOfPages {
 public:
  explicit TablesOfPages(const Trace& trace) : TablesOfPages(trace, trace.keys.load()) {}
  TablesOfPages(const Trace& trace, const PageKeys& keys);

  /// The names of the tables that own at least one page.
  [[nodiscard]] const Words& names() const { return names_; }
  /// The page's table, as an index into names().
  [[nodiscard]] std::uint32_t of(PageId page) const { return owners_[index(page)]; }
  /// False if the trace names neither tables nor volumes.
  [[nodiscard]] bool are_named() const { return are_named_; }

 private:
  Words names_;
  FlatArray<std::uint32_t> owners_;
  bool are_named_ = false;
};

}  // namespace poolbench
