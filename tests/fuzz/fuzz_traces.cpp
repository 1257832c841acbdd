// An input's first line is "format/columns/name/skip", where any part may be left out, and the
// rest is a trace. It must be refused with an InputError, or else keep its digest when it is
// written and read again.
#include <fmt/format.h>

#include <cstdlib>

#include "tables/cells.hpp"
#include "trace_file/trace_output.hpp"

namespace poolbench {
namespace {

constexpr std::uint64_t kFuzzedReferences = 300;  // one short line can ask for 2^24

void require(bool holds, std::string_view promise) {
  if (holds) return;
  fmt::print(stderr, "broken: {}\n", promise);
  std::abort();
}

std::optional<Trace> read_fuzzed(std::string_view data) try {
  const std::size_t line_end = std::min(data.find('\n'), data.size());
  Words settings = split(data.substr(0, line_end), '/');
  settings.resize(4);
  data.remove_prefix(std::min(line_end + 1, data.size()));
  const Selection selection{try_whole_number(settings[3]).value_or(0) % 16, kFuzzedReferences};
  Input input = Input::from_bytes(settings[2], std::string(data));
  return read_trace(input, {settings[0], settings[1], selection});
} catch (const InputError&) {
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
