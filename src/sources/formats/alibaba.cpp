#include "sources/delimited/fixed_columns.hpp"

namespace poolbench {
namespace {

const FixedColumns kAlibabaColumns{
    .names = {"device_id", "opcode", "offset", "length", "timestamp"},
    .roles = {Role::kVolume, Role::kOperation, Role::kOffset, Role::kSize, Role::kIgnored},
    .is_row =
        [](const Fields& row) {
          return is_read_or_write(row[1]) && has_numbers_at(row, {0, 2, 3, 4}) && row[5].empty();
        },
};

[[maybe_unused]] const bool kAlibabaAdded = Formats::add({
    .description = {.name = "alibaba",
                    .summary =
                        "Alibaba block traces: device_id,opcode,offset,length,timestamp, in bytes"},
    .fit = [](const Probe& probe) { return kAlibabaColumns.fit(probe); },
    .read = [](Input& input, TraceBuilder& trace,
               const ReadOptions& options) { kAlibabaColumns.read(input, trace, options); },
});

}  // namespace
}  // namespace poolbench
