#include "trace_file/format.hpp"
#include "trace_file/trace_output.hpp"

namespace poolbench {
namespace {

struct [[gnu::packed]] OracleRecord {
  std::uint32_t time;
  std::uint64_t id;
  std::uint32_t size;
  std::int64_t next;  // the number of the next request for the id, from 1; -1 for none
};

// There is no magic number, but next is a count of requests, which text and keys rarely resemble.
Fit oracle_fit(const Probe& probe) {
  constexpr std::int64_t kMostRequests = std::int64_t{1} << 44U;
  constexpr std::uint32_t kSizeWithZeroByte = 1U << 24U;  // which text never has
  const bool is_named = probe.name.find(".oraclegeneral") != std::string::npos ||
                        probe.name.ends_with(".oracle-general");
  bool has_sizes = false;
  bool could_be_utf32 = true;
  for (std::size_t at = 0; at + sizeof(OracleRecord) <= probe.bytes.size();
       at += sizeof(OracleRecord)) {
    const auto record = little_endian<OracleRecord>(&probe.bytes[at]);
    if (record.next < -2 || (record.next > kMostRequests && record.next != INT64_MAX)) {
      return is_named ? Fit::kLikely : Fit::kPossible;
    }
    has_sizes = has_sizes || (record.size != 0 && record.size < kSizeWithZeroByte);
    could_be_utf32 = could_be_utf32 && record.next > UINT32_MAX && record.next != INT64_MAX;
  }
  if (has_sizes && !could_be_utf32) return Fit::kCertain;
  return is_named ? Fit::kLikely : Fit::kPossible;
}

void read_oracle(Input& input, TraceBuilder& trace, const ReadOptions& /*options*/) {
  for_each_record(input, sizeof(OracleRecord), [&](const char* record) {
    trace.add(little_endian<std::uint64_t>(record + offsetof(OracleRecord, id)));
  });
}

void write_oracle(const Trace& trace, TraceOutput& output) {
  const Events events = with_next_uses(trace, Deletes::kIgnored);
  ChunkReader reader;
  std::uint32_t time = 0;
  for (std::size_t chunk = 0; chunk < events.chunks(); ++chunk) {
    const Batch batch = reader.read(events, chunk);
    for (std::size_t at = 0; at < batch.size(); ++at) {
      if (!batch.kind(at).is_reference()) continue;
      // From 1, since libCacheSim skips requests at time 0.
      const OracleRecord record{++time, trace.keys[index(batch.pages[at])],
                                static_cast<std::uint32_t>(trace.page_size()),
                                static_cast<std::int64_t>(batch.next_use(at))};
      output.write({reinterpret_cast<const char*>(&record), sizeof record});
    }
  }
}

[[maybe_unused]] const bool kOracleAdded = Formats::add({
    .description = {.name = "oracle-general",
                    .summary = "libCacheSim's 24-byte records; each is one page"},
    .extensions = {".oraclegeneral", ".oracle-general", ".oraclegeneral.bin"},
    .is_binary = true,
    .fit = oracle_fit,
    .read = read_oracle,
    .write = write_oracle,
    .writes_only_page_numbers = true,
});

}  // namespace
}  // namespace poolbench
