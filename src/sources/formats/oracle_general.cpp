#include "sources/toolkit/object_sizes.hpp"
#include "sources/toolkit/trace_output.hpp"

namespace poolbench {
namespace {

struct [[gnu::packed]] OracleRecord {
  std::uint32_t time;
  std::uint64_t id;
  std::uint32_t size;
  std::int64_t next;  // the number of the next request for the id, from 1; -1 for none
};

// There is no magic number, but `next` counts requests, which text and bare keys rarely resemble.
Fit oracle_fit(const Probe& probe) {
  constexpr std::int64_t kMostRequests = std::int64_t{1} << 44U;
  constexpr std::uint32_t kSizeWithZeroByte = 1U << 24U;  // text never has a zero byte
  const bool is_named = probe.name.find(".oraclegeneral") != std::string::npos ||
                        probe.name.ends_with(".oracle-general");
  std::size_t records = 0;
  std::size_t usual = 0;
  std::uint32_t time = 0;
  bool has_sizes = false;
  for (std::size_t at = 0; at + sizeof(OracleRecord) <= probe.bytes.size();
       at += sizeof(OracleRecord)) {
    const auto record = little_endian<OracleRecord>(&probe.bytes[at]);
    if (record.next < -2 || (record.next > kMostRequests && record.next != INT64_MAX)) {
      return is_named ? Fit::kLikely : Fit::kNo;
    }
    has_sizes = has_sizes || (record.size != 0 && record.size < kSizeWithZeroByte);
    // Small 32-bit keys and UTF-32 give a next use past 2^32; 64-bit keys give times that fall.
    const bool is_near = record.next <= UINT32_MAX || record.next == INT64_MAX;
    usual += is_near && record.time >= time ? 1 : 0;
    time = record.time;
    ++records;
  }
  if (has_sizes && usual * 4 >= records * 3) return Fit::kCertain;
  if (is_named) return Fit::kLikely;
  const bool is_whole = !probe.is_whole_file || probe.bytes.size() % sizeof(OracleRecord) == 0;
  const std::size_t width = probe.key_shape().width;
  return is_whole && records != 0 && width != 4 && width != 8 ? Fit::kPossible : Fit::kNo;
}

void read_oracle(Input& input, TraceBuilder& trace, const ReadOptions& options) {
  if (!options.format.empty() && oracle_fit(probe_bytes(input)) == Fit::kNo) {
    input.report().warnings.emplace_back("its bytes do not look like oracle-general's records");
  }
  ObjectSizes sizes(input, trace);
  sizes.look_ahead(sizeof(OracleRecord), offsetof(OracleRecord, size));
  for_each_record(input, sizeof(OracleRecord), [&](const char* record) {
    if (sizes.keeps(little_endian<std::uint32_t>(record + offsetof(OracleRecord, size)))) {
      trace.add(little_endian<std::uint64_t>(record + offsetof(OracleRecord, id)));
    }
  });
}

void write_oracle(const Trace& trace, TraceOutput& output) {
  const Events events = with_next_uses(trace, Deletes::kIgnored);
  const PageKeys keys = trace.keys.load();
  ChunkReader reader;
  std::vector<OracleRecord> records(std::min(trace.event_count(), kChunkEvents));
  std::uint32_t time = 0;
  for (std::size_t chunk = 0; chunk < events.chunks(); ++chunk) {
    const Batch batch = reader.read(events, chunk);
    const std::vector<std::uint64_t> ids = keys.of(batch.pages);
    std::size_t count = 0;
    for (std::size_t at = 0; at < batch.size(); ++at) {
      if (!batch.kind(at).is_reference()) continue;
      // From 1, since libCacheSim skips requests at time 0.
      records[count++] = {++time, ids[at], static_cast<std::uint32_t>(trace.page_size()),
                          static_cast<std::int64_t>(batch.next_use(at))};
    }
    output.write({reinterpret_cast<const char*>(records.data()), count * sizeof(OracleRecord)});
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
    .offered = Offered::kWhenUnsure,
});

}  // namespace
}  // namespace poolbench
