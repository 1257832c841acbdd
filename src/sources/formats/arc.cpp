#include "sources/delimited/fixed_columns.hpp"

namespace poolbench {
namespace {

const FixedColumns kArcColumns{
    .names = {"start", "count", "ignored", "number"},
    .roles = {Role::kPage, Role::kCount, Role::kIgnored, Role::kIgnored},
    .is_row =
        [](const Fields& row) {
          return has_numbers_at(row, {0, 1, 2, 3}) && row[4].empty();
        },
};

// Four numbers a line could be any CSV, or a reference string that was wrapped.
Fit arc_fit(const Probe& probe) {
  if (probe.name.ends_with(".lis") && kArcColumns.fit(probe) != Fit::kNo) return Fit::kDeclared;
  const Fit shape = probe.lines.size() > 1 ? kArcColumns.fit(probe) : Fit::kNo;
  if (shape != Fit::kLikely) return shape;
  Fields row;
  std::uint64_t before = 0;
  std::size_t typical = 0;
  bool is_possible = true;
  for (const std::string& line : probe.lines) {
    const std::uint64_t number =
        row.split_words(line) ? try_whole_number(row[3]).value_or(kNever) : kNever;
    const bool is_numbered = typical == 0 || number == 0 || number == before + 1;
    typical += row[1] != "0" && row[2] == "0" && number != kNever && is_numbered ? 1 : 0;
    if (number != kNever) before = number;
    is_possible = is_possible && (!looks_numeric(row[3]) || number != kNever) && row[1] != "0";
  }
  if (typical * 4 >= probe.lines.size() * 3) return Fit::kLikely;
  return is_possible ? Fit::kPossible : Fit::kNo;
}

[[maybe_unused]] const bool kArcAdded = Formats::add({
    .description = {.name = "arc",
                    .summary = "The ARC paper's .lis files: start, count, and two ignored numbers"},
    .extensions = {".lis"},
    .fit = arc_fit,
    .read = [](Input& input, TraceBuilder& trace,
               const ReadOptions& options) { kArcColumns.read(input, trace, options); },
});

}  // namespace
}  // namespace poolbench
