#include "sources/delimited/fixed_columns.hpp"

namespace poolbench {
namespace {

const FixedColumns kSpcColumns{
    .names = {"ASU", "LBA", "Size", "Opcode", "Timestamp"},
    .roles = {Role::kVolume, Role::kLbn, Role::kSize, Role::kOperation, Role::kIgnored},
    .is_row =
        [](const Fields& row) {
          return is_read_or_write(row[3]) && has_numbers_at(row, {0, 1, 2, 4});
        },
    .allows_more_columns = true,
};

[[maybe_unused]] const bool kSpcAdded = Formats::add({
    .description = {.name = "spc",
                    .summary = "Storage Performance Council: ASU,LBA,Size,Opcode,Timestamp; "
                               "sectors, and a size in bytes"},
    .fit = [](const Probe& probe) { return kSpcColumns.fit(probe); },
    .read = [](Input& input, TraceBuilder& trace,
               const ReadOptions& options) { kSpcColumns.read(input, trace, options); },
});

}  // namespace
}  // namespace poolbench
