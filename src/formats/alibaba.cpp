#include "tables/fixed_table.hpp"

namespace poolbench {
namespace {

const FixedTable kAlibabaTable{
    .names = {"device_id", "opcode", "offset", "length", "timestamp"},
    .roles = {Role::kVolume, Role::kOperation, Role::kOffset, Role::kSize, Role::kIgnored},
    .is_row =
        [](const Cells& row) {
          return is_read_or_write(row[1]) && has_numbers_at(row, {0, 2, 3, 4}) && row[5].empty();
        },
};

[[maybe_unused]] const bool kAlibabaAdded = Formats::add({
    .description = {.name = "alibaba",
                    .summary =
                        "Alibaba block traces: device_id,opcode,offset,length,timestamp, in bytes"},
    .fit = [](const Probe& probe) { return kAlibabaTable.fit(probe); },
    .read = [](Input& input, TraceBuilder& trace,
               const ReadOptions& options) { kAlibabaTable.read(input, trace, options); },
});

}  // namespace
}  // namespace poolbench
