#include "sources/delimited/column_choices.hpp"

#include <fmt/format.h>

#include "sources/delimited/column_names.hpp"

namespace poolbench {
namespace {

bool are_rivals(Role left, Role right) {
  return left == right || (is_address(left) && is_address(right)) ||
         (is_extent(left) && is_extent(right));
}

std::size_t count_named(const RowLayout& layout, const std::string& name) {
  return std::ranges::count(layout.names, column_key(name), column_key);
}

std::size_t column_named(const RowLayout& layout, const std::string& name) {
  if (const auto number = try_whole_number(name)) {
    if (*number >= 1 && *number <= layout.names.size()) return *number - 1;
    throw InputError(fmt::format("there is no column {}: they count from 1 to {}", *number,
                                 layout.names.size()));
  }
  const std::size_t count = count_named(layout, name);
  if (count == 0) throw InputError(unknown_name("column", name, layout.names));
  if (count > 1) {
    throw InputError("several columns are named " + in_quotes(name) + "; give a number");
  }
  return std::ranges::find(layout.names, column_key(name), column_key) - layout.names.begin();
}

std::string spelling_of(const RowLayout& layout, std::size_t column) {
  const std::string& name = layout.names[column];
  const bool is_plain = !name.empty() && std::ranges::all_of(name, [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
  });
  const bool serves = is_plain && !looks_numeric(name) && !equals_ignoring_case(name, "none") &&
                      count_named(layout, name) == 1;
  return serves ? name : std::to_string(column + 1);
}

}  // namespace

ColumnChoices::ColumnChoices(const std::string& text) {
  if (text.empty()) return;
  const Words roles(kRoleNames.begin(), kRoleNames.end());
  for (const std::string& item : split(text, ',')) {
    const Words halves = split(item, '=');
    if (halves.size() != 2 || halves[1].empty()) {
      throw InputError("--columns takes role=name or role=number, as in page=2,op=kind; not " +
                       in_quotes(item));
    }
    if (halves[0] == kBlankRole) {
      throw InputError("--columns: put a role in place of " + in_quotes(item) + "; the roles are " +
                       join(roles));
    }
    const auto found = std::find(roles.begin(), roles.end(), lower(halves[0]));
    if (found == roles.end()) throw InputError(unknown_name("--columns role", halves[0], roles));
    choices_.emplace_back(static_cast<Role>(found - roles.begin()), halves[1]);
  }
}

Words ColumnChoices::names() const {
  Words keys;
  for (const auto& [role, name] : choices_) {
    if (!equals_ignoring_case(name, "none") && !try_whole_number(name)) {
      keys.push_back(column_key(name));
    }
  }
  return keys;
}

bool ColumnChoices::speaks_for(Role role) const {
  return role != Role::kIgnored && std::ranges::any_of(choices_, [&](const auto& choice) {
           return are_rivals(choice.first, role);
         });
}

std::vector<bool> ColumnChoices::apply(RowLayout& layout) const {
  std::vector<bool> is_taken(layout.roles.size());
  std::vector<bool> is_settled(layout.roles.size());
  for (std::size_t column = 0; column < layout.roles.size(); ++column) {
    is_settled[column] = speaks_for(layout.roles[column]);
    if (is_settled[column]) layout.roles[column] = Role::kIgnored;
  }
  for (const auto& [role, name] : choices_) {
    if (equals_ignoring_case(name, "none")) continue;
    if (role == Role::kIgnored && !layout.has_names &&
        try_whole_number(name).value_or(0) >= layout.roles.size()) {
      layout.is_ragged = true;
      continue;
    }
    const std::size_t column = column_named(layout, name);
    if (is_taken[column]) throw InputError("--columns gives " + in_quotes(name) + " two roles");
    is_taken[column] = is_settled[column] = true;
    layout.roles[column] = role;
  }
  return is_settled;
}

std::string columns_option(const RowLayout& layout, const std::vector<bool>& is_marked,
                           const std::vector<bool>& is_blank) {
  Words items;
  for (const bool wants_ignored : {false, true}) {
    for (std::size_t column = 0; column < layout.roles.size(); ++column) {
      const bool is_open = column < is_blank.size() && is_blank[column];
      const bool is_ignored = layout.roles[column] == Role::kIgnored && !is_open;
      if (is_ignored != wants_ignored || (is_ignored && !is_marked[column])) continue;
      items.push_back(fmt::format("{}={}", is_open ? kBlankRole : name_of(layout.roles[column]),
                                  spelling_of(layout, column)));
    }
  }
  return join(items, ",");
}

}  // namespace poolbench
