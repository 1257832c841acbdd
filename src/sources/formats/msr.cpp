#include "sources/delimited/fixed_columns.hpp"

namespace poolbench {
namespace {

const FixedColumns kMsrColumns{
    .names = {"Timestamp", "Hostname", "DiskNumber", "Type", "Offset", "Size", "ResponseTime"},
    .roles = {Role::kIgnored, Role::kVolume, Role::kVolume, Role::kOperation, Role::kOffset,
              Role::kSize, Role::kIgnored},
    .is_row =
        [](const Fields& row) {
          return row.size() >= 7 && is_read_or_write(row[3]) && has_numbers_at(row, {0, 2, 4, 5});
        },
};

[[maybe_unused]] const bool kMsrAdded = Formats::add({
    .description = {.name = "msr",
                    .summary =
                        "MSR Cambridge: "
                        "Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime, in bytes"},
    .fit = [](const Probe& probe) { return kMsrColumns.fit(probe); },
    .read = [](Input& input, TraceBuilder& trace,
               const ReadOptions& options) { kMsrColumns.read(input, trace, options); },
});

}  // namespace
}  // namespace poolbench
