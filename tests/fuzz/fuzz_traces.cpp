// An input's first line is "format/columns/name/skip/writes/lines", where any part may be left
// out, and the rest is a trace. It must be refused with an InputError, whose advice works, or else
// keep its digest and its facts when it is written and read again.
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "tables/cells.hpp"
#include "trace_file/read_trace.hpp"
#include "trace_file/trace_output.hpp"

namespace poolbench {
namespace {

constexpr std::uint64_t kFuzzedReferences = 300;  // one short line can ask for 2^24

void require(bool holds, std::string_view promise) {
  if (holds) return;
  fmt::print(stderr, "broken: {}\n", promise);
  std::abort();
}

Trace read_with(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  Input input = Input::from_bytes(name, std::string(bytes));
  return read_trace(input, options);
}

std::optional<Trace> read_fuzzed(std::string_view data) {
  const std::size_t line_end = std::min(data.find('\n'), data.size());
  Words settings = split(data.substr(0, line_end), '/');
  settings.resize(6);
  data.remove_prefix(std::min(line_end + 1, data.size()));
  const Selection selection{try_whole_number(settings[3]).value_or(0) % 16, kFuzzedReferences};
  try {
    return read_with(settings[2], data,
                     {settings[0], settings[1], selection, settings[4],
                      try_whole_number(settings[5]).value_or(0)});
  } catch (const RefusedTrace& refusal) {
    // Advice is tried on a file's start, which only in a short plain file is all of it.
    const bool was_all_tried = selection.skip == 0 && data.size() < 4096 &&
                               std::ranges::all_of(data, [](char byte) { return byte > 8; });
    if (refusal.advice && was_all_tried)
      return read_with(settings[2], data, refusal.advice->options);
  } catch (const InputError&) {
  }
  return std::nullopt;
}

// The copy's format is detected, and any exception counts as a crash.
Trace written_and_read(const Trace& trace, const std::string& format) {
  std::string bytes;
  TraceOutput output([&](std::string_view more) { bytes += more; });
  Formats::find(format).write(trace, output);
  output.flush();
  Input input = Input::from_bytes("copy", std::move(bytes));
  Trace copy = read_trace(input, {});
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
  const Trace plain = written_and_read(trace, "oracle-general");
  require(plain.references == trace.references && plain.keys == trace.keys,
          "oracle-general keeps the references");
}

}  // namespace
}  // namespace poolbench

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto trace = poolbench::read_fuzzed({reinterpret_cast<const char*>(data), size});
  if (trace) poolbench::check_fuzzed(*trace);
  return 0;
}
