#include "tables/fixed_table.hpp"

namespace poolbench {
namespace {

const FixedTable kMsrTable{
    .names = {"Timestamp", "Hostname", "DiskNumber", "Type", "Offset", "Size", "ResponseTime"},
    .roles = {Role::kIgnored, Role::kVolume, Role::kVolume, Role::kOperation, Role::kOffset,
              Role::kSize, Role::kIgnored},
    .is_row =
        [](const Cells& row) {
          return row.size() >= 7 && is_read_or_write(row[3]) && has_numbers_at(row, {0, 2, 4, 5});
        },
};

[[maybe_unused]] const bool kMsrAdded = Formats::add({
    .description = {.name = "msr",
                    .summary =
                        "MSR Cambridge: "
                        "Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime, in bytes"},
    .fit = [](const Probe& probe) { return kMsrTable.fit(probe); },
    .read = [](Input& input, TraceBuilder& trace,
               const ReadOptions& options) { kMsrTable.read(input, trace, options); },
});

}  // namespace
}  // namespace poolbench
