// The --columns option. Errors are InputError.
#pragma once

#include <utility>
#include <vector>

#include "sources/delimited/row_layout.hpp"

namespace poolbench {

class ColumnChoices {
 public:
  explicit ColumnChoices(const std::string& text);

  /// The columns that are chosen by name, as column_key() gives them.
  [[nodiscard]] Words names() const;
  [[nodiscard]] bool are_all_numbers() const { return !choices_.empty() && names().empty(); }
  /// Whether it gives a column that role or a rival one, or says that there is none.
  [[nodiscard]] bool speaks_for(Role role) const;
  /// Replaces what the header suggested for those roles. Returns which columns are thus settled.
  std::vector<bool> apply(RowLayout& layout) const;

 private:
  std::vector<std::pair<Role, std::string>> choices_;
};

/// The value of --columns that gives the layout's roles, and ignores the marked columns of no role.
std::string columns_option(const RowLayout& layout, const std::vector<bool>& is_marked);

}  // namespace poolbench
