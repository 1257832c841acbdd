#include "sources/delimited/fixed_columns.hpp"

namespace poolbench {
namespace {

const FixedColumns kTencentColumns{
    .names = {"Timestamp", "Offset", "Size", "IOType", "VolumeID"},
    .roles = {Role::kIgnored, Role::kLbn, Role::kSectors, Role::kOperation, Role::kVolume},
    .is_row =
        [](const Fields& row) {
          return has_numbers_at(row, {0, 1, 2, 4}) && try_whole_number(row[3]).value_or(2) <= 1 &&
                 row[5].empty();
        },
};

// Five numbers could be any CSV, unless the first is a Unix time of this century.
Fit tencent_fit(const Probe& probe) {
  const Fit shape = kTencentColumns.fit(probe);
  Fields row;
  const bool has_times = probe.most_lines([&](const std::string& line) {
    const std::uint64_t time = row.split_words(line) ? try_whole_number(row[0]).value_or(0) : 0;
    return time > 1'000'000'000 && time < 4'000'000'000;
  });
  return shape == Fit::kLikely && !has_times ? Fit::kPossible : shape;
}

[[maybe_unused]] const bool kTencentAdded = Formats::add({
    .description = {.name = "tencent",
                    .summary =
                        "Tencent block traces: Timestamp,Offset,Size,IOType,VolumeID, in sectors"},
    .fit = tencent_fit,
    .read =
        [](Input& input, TraceBuilder& trace, const ReadOptions& options) {
          kTencentColumns.read(input, trace, options);
          input.report().has_guessed_writes = false;  // the format says which is which
        },
});

}  // namespace
}  // namespace poolbench
