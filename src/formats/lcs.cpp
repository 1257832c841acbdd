#include <fmt/format.h>

#include <array>

#include "trace_file/format.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kLcsHeaderBytes = 8192;
constexpr std::uint64_t kLcsMagic = 0x123456789abcdef0;
constexpr std::array<std::size_t, 8> kLcsRecordBytes{24, 28, 36, 40, 44, 52, 68, 100};

bool has_lcs_magic(std::string_view bytes, std::size_t at) {
  return bytes.size() >= at + 8 && little_endian<std::uint64_t>(&bytes[at]) == kLcsMagic;
}

// Set, add, cas, replace, append and prepend; incr and decr; write and update.
bool is_lcs_write(std::uint8_t operation) {
  return (operation >= 3 && operation <= 8) || operation == 10 || operation == 11 ||
         operation == 13 || operation == 14;
}

void read_lcs(Input& input, TraceBuilder& trace, const ReadOptions& /*options*/) {
  const std::string_view header = input.bytes().peek(kLcsHeaderBytes);
  if (!has_lcs_magic(header, 0) || !has_lcs_magic(header, kLcsHeaderBytes - 8)) {
    throw InputError("the lcs header is truncated, or lacks its magic number");
  }
  const auto version = little_endian<std::uint64_t>(&header[8]);
  const auto promised = little_endian<std::int64_t>(&header[24]);
  if (version < 1 || version > kLcsRecordBytes.size()) {
    throw InputError(fmt::format("lcs version {} is unknown; 1 to 8 can be read", version));
  }
  input.report().layout = fmt::format("version {}", version);
  input.bytes().consume(kLcsHeaderBytes);

  const std::size_t operation_at = version == 2 ? 16 : 20;
  std::int64_t records = 0;
  for_each_record(input, kLcsRecordBytes[version - 1], [&](const char* record) {
    const bool is_write =
        version > 1 && is_lcs_write(little_endian<std::uint8_t>(record + operation_at));
    trace.add(little_endian<std::uint64_t>(record + 4), {Action::kReference, is_write});
    ++records;
  });
  if (records < promised) {
    throw InputError(
        fmt::format("the file is truncated: it has {} of the {} records that its header counts",
                    records, promised));
  }
}

[[maybe_unused]] const bool kLcsAdded = Formats::add({
    .description = {.name = "lcs",
                    .summary =
                        "libCacheSim's own format, versions 1 to 8; each record is one page"},
    .extensions = {".lcs"},
    .is_binary = true,
    .fit =
        [](const Probe& probe) {
          return has_lcs_magic(probe.bytes, 0) ? Fit::kDeclared : Fit::kNo;
        },
    .read = read_lcs,
});

}  // namespace
}  // namespace poolbench
