// Judges what a header's names leave open: the columns without a role, and the units.
#pragma once

#include "sources/delimited/column_choices.hpp"
#include "sources/delimited/column_sample.hpp"

namespace poolbench {

struct Doubts {
  Words questions{};            ///< the run stops until the user has answered them
  std::vector<bool> columns{};  ///< those that they are about
  std::string writes{};         ///< for --writes, if the likeliest answer needs it
};

/// pg_walinspect, pg_buffercache or InnoDB's buffer page tables, whose other columns are no volumes
/// or sizes, and whose block_id is no page.
bool is_engines_own_view(const RowLayout& layout);

/// Gives the roles that values leave no doubt about. Where there is doubt, the layout gets the
/// likeliest answer. It must have one column that says where.
Doubts judge_columns(RowLayout& layout, const RowSample& sample, const ColumnChoices& choices,
                     const std::vector<bool>& is_settled);

/// Where the roles, as they are, seem to have the wrong units or to leave the operations out.
Words warnings_on_roles(const RowLayout& layout, const RowSample& sample);

}  // namespace poolbench
