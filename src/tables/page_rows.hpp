#pragma once

#include <fmt/format.h>

#include "tables/cells.hpp"
#include "trace/trace.hpp"
#include "trace_file/trace_output.hpp"

namespace poolbench {

/// For each event, writes its page as a cell, and then calls end_row(kind, ring).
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
        output.write(as_cell(keys.names.label(pages[at])));
      }
      end_row(batch.kind(at), batch.ring(at));
    }
  }
}

}  // namespace poolbench
