#include <fmt/format.h>

#include "base/numbers.hpp"
#include "os/threads.hpp"
#include "sources/packed/audit.hpp"
#include "sources/packed/blocks.hpp"
#include "trace/census.hpp"

namespace poolbench {
namespace {

using BlockSize = BlockReader::Size;

// A packed trace must not pass for another format, even if damaged, cut short or sent as text.
Fit packed_fit(const Probe& probe) {
  const std::string_view head = std::string_view(probe.bytes).substr(0, kPackedMagic.size());
  const bool begins = nearly_starts_with(head, kPackedMagic) ||
                      (!head.empty() && kPackedMagic.starts_with(head)) ||
                      head.starts_with("\x89PBT\n") || head.starts_with("\x89PBT\r\r\n");
  return begins ? Fit::kDeclared : Fit::kNo;
}

Facts checked_facts(std::string_view text, std::string_view volume) try {
  PageNames().key_of_block(volume, 0);  // throws for a bad name
  Facts facts;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    if (!facts.try_add(line)) throw InputError(in_quotes(line) + " is no fact");
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return facts;
} catch (const InputError& error) {
  fail_packed(error.what());
}

SpooledKeys read_packed_keys(BlockReader& blocks) {
  SpooledKeys keys{.count = blocks.header().pages, .names = blocks.spool_text()};
  std::vector<std::uint64_t> buffer;
  for (std::uint64_t done = 0; done < keys.count; done += kChunkEvents) {
    blocks.read(keys.keys, keys.keys.chunks(), std::min(keys.count - done, kChunkEvents),
                BlockSize::kExactly, buffer);
  }
  return keys;
}

Trace read_packed_events(BlockReader& blocks) {
  const PackedHeader& header = blocks.header();
  Events events;
  EventAudit audit(header.pages);
  Census census;
  std::vector<PageId> pages;
  std::vector<EventKind> kinds;
  std::vector<RingUse> rings;
  for (std::uint64_t left = header.events; left != 0;) {
    const std::size_t count = std::min(left, kChunkEvents);
    const std::size_t number = events.chunks();
    const Batch chunk{
        .pages = blocks.read(events.pages, number, count, BlockSize::kExactly, pages),
        .kinds = blocks.read(events.kinds, number, count, BlockSize::kOrEmpty, kinds),
        .rings = blocks.read(events.rings, number, count, BlockSize::kOrEmpty, rings)};
    const unsigned kind_bits = chunk.kind_bits();
    audit.check(chunk, kind_bits);
    census.add(chunk, kind_bits);
    left -= count;
  }
  audit.finish();
  Trace trace = census.finish();
  if (trace.references == 0) fail_packed("it has no references");
  if (trace.digest != fmt::format("{:016x}", std::uint64_t{header.digest})) {
    fail_packed("its header has another digest than its events, " + trace.digest);
  }
  trace.events = std::move(events);
  return trace;
}

Trace load_packed(Input& input) {
  BlockReader blocks(input);
  const std::string fact_lines = blocks.read_text();
  std::string volume = blocks.read_text();
  Facts facts = checked_facts(fact_lines, volume);
  const SpooledKeys keys = read_packed_keys(blocks);
  if (!volume.empty() && keys.are_names()) fail_packed("it has both names and an only volume");

  SideTask key_audit([&] { audit_keys(keys); }, keys.count > kChunkEvents);
  Trace trace = read_packed_events(blocks);
  blocks.expect_end();
  key_audit.finish();
  trace.keys = keys;
  trace.facts = std::move(facts);
  trace.only_volume = std::move(volume);
  return trace;
}

void write_packed(const Trace& trace, TraceOutput& output) {
  BlockWriter blocks(output, {.pages = trace.distinct_pages(),
                              .events = trace.event_count(),
                              .digest = hex_number(trace.digest, "digest")});
  for (const std::string& text :
       {trace.facts.text(), trace.only_volume, trace.keys.names.load_all<std::string>()}) {
    for (std::size_t at = 0; at < text.size(); at += kChunkEvents) {
      blocks.write(std::span(text).subspan(at, std::min(text.size() - at, kChunkEvents)));
    }
    blocks.write(std::span<char>());
  }
  std::vector<std::uint64_t> keys;
  for (std::size_t chunk = 0; chunk < trace.keys.keys.chunks(); ++chunk) {
    blocks.write(trace.keys.keys.load(chunk, keys));
  }
  ChunkReader reader;
  for (std::size_t chunk = 0; chunk < trace.events.chunks(); ++chunk) {
    const Batch batch = reader.read(trace.events, chunk);
    blocks.write(batch.pages);
    blocks.write(batch.kinds);
    blocks.write(batch.rings);
  }
}

[[maybe_unused]] const bool kPackedAdded = Formats::add({
    .description = {.name = "packed",
                    .summary =
                        "poolbench's own: a trace already decoded, and the quickest to read"},
    .extensions = {".pbt"},
    .is_binary = true,
    .fit = packed_fit,
    .load = load_packed,
    .write = write_packed,
});

}  // namespace
}  // namespace poolbench
