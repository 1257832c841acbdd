#include "record/postgres/event_spool.hpp"

#include <fmt/format.h>

#include "sources/toolkit/trace_output.hpp"
#include "trace/event_text.hpp"

namespace poolbench::postgres {

void write_recording(const std::string& path, const Facts& facts, const Volumes& volumes,
                     const EventSpool& spool) {
  Words names(volumes.size());
  for (const auto& [volume, number] : volumes.referenced()) names[number] = volume.name() + ":";
  write_trace_file(path, [&](TraceOutput& output) {
    output.write(std::string(kTextMark) + "\n" + facts.text());
    LineEndings endings;
    spool.for_each([&](const RecordedEvent& event) {
      output.write(names[event.page.volume]);
      output.write(fmt::format_int(event.page.block).c_str());
      output.write(endings.of(event.kind, event.ring));
    });
  });
}

}  // namespace poolbench::postgres
