#include "trace_file/format.hpp"

namespace poolbench {
namespace {

void read_int32(Input& input, TraceBuilder& trace, const ReadOptions& /*options*/) {
  for_each_record(input, sizeof(std::uint32_t), [&](const char* record) {
    trace.add(__builtin_bswap32(little_endian<std::uint32_t>(record)));
  });
}

[[maybe_unused]] const bool kInt32Added = Formats::add({
    .description = {.name = "int32-be",
                    .summary = "Big-endian 32-bit keys, as in cache2k's traces; needs --format"},
    .is_binary = true,
    .fit = [](const Probe& /*probe*/) { return Fit::kPossible; },  // any bytes could be
    .read = read_int32,
});

}  // namespace
}  // namespace poolbench
