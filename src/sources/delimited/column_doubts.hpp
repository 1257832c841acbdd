// Judges what a header's names leave open: the columns without a role, and the units.
#pragma once

#include "sources/delimited/column_choices.hpp"
#include "sources/delimited/column_sample.hpp"

namespace poolbench {

struct Doubts {
  Words questions{};            ///< the run stops until the user has answered them
  std::vector<bool> columns{};  ///< the columns that the questions are about
  std::vector<bool> blanks{};   ///< those of them that may matter, and have no likeliest answer
  std::string writes{};         ///< for --writes, if the likeliest answer needs it
};

/// Whether the header is that of pg_walinspect, pg_buffercache or InnoDB's buffer page tables.
/// Their other columns are not volumes or sizes, and their block_id is not a page.
bool is_engines_own_view(const RowLayout& layout);

/// Assigns the roles that the values leave no doubt about. Where there is doubt, the layout gets
/// the likeliest answer. The layout must have exactly one address column.
Doubts judge_columns(RowLayout& layout, const RowSample& sample, const ColumnChoices& choices,
                     const std::vector<bool>& is_settled);

/// Warnings for roles that seem to have the wrong unit, and for ignored columns of operations.
Words warnings_on_roles(const RowLayout& layout, const RowSample& sample);

}  // namespace poolbench
