#pragma once

#include <fmt/format.h>

#include "sources/delimited/fields.hpp"
#include "sources/toolkit/trace_output.hpp"
#include "trace/trace.hpp"

namespace poolbench {

/// For each event, writes its page as a field, and then calls end_row(kind, ring).
template <class EndRow>
void write_page_rows(const Trace& trace, TraceOutput& output, EndRow end_row) {
  const PageKeys keys = trace.keys.load();
  ChunkReader reader;
  for (std::size_t chunk = 0; chunk < trace.events.chunks(); ++chunk) {
    const Batch batch = reader.read(trace.events, chunk);
    const std::vector<std::uint64_t> pages = keys.of(batch.pages);
    for (std::size_t at = 0; at < batch.size(); ++at) {
      if (keys.names.empty()) {
        const fmt::format_int number(pages[at]);
        output.write({number.data(), number.size()});
      } else {
        output.write(as_field(keys.names.label(pages[at])));
      }
      end_row(batch.kind(at), batch.ring(at));
    }
  }
}

}  // namespace poolbench
