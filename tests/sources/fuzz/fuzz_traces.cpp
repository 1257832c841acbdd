// An input's first line is "format/columns/name/skip/writes/lines", where any part may be left
// out, and the rest is a trace. It must be refused with an InputError, whose remedy works, or else
// keep its digest and its facts when it is written and read again. The fast paths must change
// nothing. With the format "forged", a packed trace first gets the checksums that it needs.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>
#include <set>

#include "sources/delimited/fields.hpp"
#include "sources/loading/read_trace.hpp"
#include "sources/loading/reading.hpp"
#include "sources/packed/blocks.hpp"
#include "sources/toolkit/trace_output.hpp"

namespace poolbench {
namespace {

constexpr std::uint64_t kFuzzedReferences = 300;  // one short line can ask for 2^24
constexpr std::size_t kOutputBytes = 256;         // small enough to fill

void require(bool holds, std::string_view promise) {
  if (holds) return;
  fmt::print(stderr, "broken: {}\n", promise);
  std::abort();
}

Trace read_with(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  Input input = Input::from_bytes(name, std::string(bytes));
  return read_trace(input, options);
}

std::string written_as(const Trace& trace, const std::string& format) {
  std::string bytes;
  TraceOutput output([&](std::string_view more) { bytes += more; }, kOutputBytes);
  Formats::find(format).write(trace, output);
  output.flush();
  return bytes;
}

// All that a user could see of a reading.
std::string outcome_of(const Trace& trace) {
  const ReadReport& report = trace.report;
  return fmt::format("{}{}{}{}{}", written_as(trace, "packed"), report.skipped, report.warnings,
                     report.operations_text(), report.has_guessed_writes);
}

// As read_trace() would give it, but without the search for a remedy, which is half of the work.
std::string careful_outcome(const std::string& name, std::string_view bytes,
                            ReadOptions options) try {
  options.takes_fast_paths = false;
  Input input = Input::from_bytes(name, std::string(bytes));
  Reading reading(input, options);
  try {
    return outcome_of(reading.read());
  } catch (const InputError& error) {
    return input.place() + ": " + error.what();
  }
} catch (const InputError& error) {
  return error.what();
}

std::string sealed(std::string bytes, std::optional<std::uint64_t> digest) {
  bytes.resize(std::max(bytes.size(), sizeof(PackedHeader)));
  auto header = little_endian<PackedHeader>(bytes.data());
  if (digest) header.digest = *digest;
  header.checksum = checksum_of(header);
  std::memcpy(bytes.data(), &header, sizeof header);
  for (std::size_t at = sizeof header; at + sizeof(BlockHeader) <= bytes.size();) {
    auto block = little_endian<BlockHeader>(&bytes[at]);
    block.checksum =
        checksum_of(std::string_view(bytes).substr(at + sizeof block, block.size), header, at);
    std::memcpy(&bytes[at], &block, sizeof block);
    at += sizeof block + block.size;
  }
  return bytes;
}

// What is accepted must be what a builder would make of the same events, and it may not throw.
void check_forged(const std::string& bytes, std::optional<std::uint64_t> digest = std::nullopt) {
  Trace trace;
  try {
    trace = read_with("forged", sealed(bytes, digest), {.format = "packed"});
  } catch (const InputError& error) {
    const std::string_view cause = error.what();
    if (!digest && cause.find("another digest") != std::string_view::npos) {
      check_forged(bytes, try_hex_number(cause.substr(cause.size() - 16)).value_or(0));
    }
    return;
  }
  const PageKeys keys = trace.keys.load();
  TraceBuilder builder;
  const Trace rebuilt = builder.build([&] {
    for_each_event(trace.events, [&](PageId page, EventKind kind, const RingUse& ring) {
      builder.in_ring(ring, [&] { builder.add(keys[page], kind); });
    });
  });
  require(rebuilt.digest == trace.digest, "a packed trace is one that could be built");
  std::set<std::string> labels;
  for (const std::uint64_t key : keys.keys) labels.insert(keys.names.label(key));
  require(labels.size() == rebuilt.distinct_pages(), "its pages have distinct labels");
  require(!written_as(trace, "text").empty(), "it has words for its events");
}

std::optional<Trace> read_fuzzed(std::string_view data) {
  const std::size_t line_end = std::min(data.find('\n'), data.size());
  // No name or option can hold a zero byte.
  Words settings = split(data.substr(0, std::min(line_end, data.find('\0'))), '/');
  settings.resize(6);
  data.remove_prefix(std::min(line_end + 1, data.size()));
  if (settings[0] == "forged") {
    check_forged(std::string(data));
    return std::nullopt;
  }
  const Selection selection{try_whole_number(settings[3]).value_or(0) % 16, kFuzzedReferences};
  const ReadOptions options{settings[0], settings[1], selection, settings[4],
                            try_whole_number(settings[5]).value_or(0)};
  const auto expect = [&](const std::string& outcome) {
    const std::string careful = careful_outcome(settings[2], data, options);
    if (outcome != careful) fmt::print(stderr, "{:?}\n{:?}\n", outcome, careful);
    require(outcome == careful, "the fast paths change nothing");
  };
  try {
    Trace trace = read_with(settings[2], data, options);
    expect(outcome_of(trace));
    return trace;
  } catch (const RefusedTrace& refusal) {
    expect(refusal.what());
    // Remedy is tried on a file's start, which only in a short plain file is all of it.
    const bool was_all_tried = selection.skip == 0 && data.size() < 4096 &&
                               std::ranges::all_of(data, [](char byte) { return byte > 8; });
    if (refusal.remedy && !refusal.remedy->options.has_blanks() && was_all_tried)
      return read_with(settings[2], data, refusal.remedy->options);
  } catch (const InputError& error) {
    expect(error.what());
  }
  return std::nullopt;
}

// The copy's format is detected, and any exception counts as a crash.
Trace written_and_read(const Trace& trace, const std::string& format) {
  Trace copy = read_with("copy", written_as(trace, format), {});
  require(format == "oracle-general" || copy.facts.text() == trace.facts.text(), "facts are kept");
  require(copy.format == format, format + " is detected");
  return copy;
}

void check_fuzzed(const Trace& trace) {
  require(trace.references != 0 && trace.references <= kFuzzedReferences, "the limit holds");
  require(trace.distinct_pages() <= trace.references, "every page is referenced");
  require(trace.unpins <= trace.pins, "every unpin has a pin");
  require(written_and_read(trace, "text").digest == trace.digest, "text keeps the digest");
  require(written_and_read(trace, "csv").digest == trace.digest, "csv keeps the digest");
  require(written_as(written_and_read(trace, "packed"), "packed") == written_as(trace, "packed"),
          "packed keeps it all");
  const Trace plain = written_and_read(trace, "oracle-general");
  require(plain.references == trace.references && plain.keys.load().keys == trace.keys.load().keys,
          "oracle-general keeps the references");
}

}  // namespace
}  // namespace poolbench

// A stack for each allocation and a long quarantine cost more than the readers do. Two frames are
// what LeakSanitizer needs; ASAN_OPTIONS=malloc_context_size=30 gives a report all of them.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" const char* __asan_default_options() {
  return "malloc_context_size=2:quarantine_size_mb=16";
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto trace = poolbench::read_fuzzed({reinterpret_cast<const char*>(data), size});
  if (trace) poolbench::check_fuzzed(*trace);
  return 0;
}
