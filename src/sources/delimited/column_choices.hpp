// Parses and applies the --columns option. Errors are InputError.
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
  /// Whether the option assigns the role, or a role that excludes it, to a column or to "none".
  [[nodiscard]] bool speaks_for(Role role) const;
  /// Overrides the roles that the header suggested. Returns the columns that the option settles.
  std::vector<bool> apply(RowLayout& layout) const;

 private:
  std::vector<std::pair<Role, std::string>> choices_;
};

/// The value of --columns that gives the layout's roles. It lists an ignored column only if marked.
std::string columns_option(const RowLayout& layout, const std::vector<bool>& is_marked,
                           const std::vector<bool>& is_blank);

}  // namespace poolbench
