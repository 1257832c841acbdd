#include "sources/toolkit/trace_output.hpp"

#include "base/wording.hpp"
#include "os/console.hpp"
#include "sources/toolkit/compressor.hpp"

namespace poolbench {
namespace {

void note_losses(const Trace& trace, const std::string& format) {
  Words lost;
  if (trace.writes != 0) lost.push_back(counted(trace.writes, "write"));
  if (trace.hates != 0) lost.push_back(counted(trace.hates, "hint"));
  if (trace.pins != 0) lost.push_back(counted(trace.pins, "pin"));
  if (trace.deletes != 0) lost.push_back(counted(trace.deletes, "delete"));
  if (trace.has_engine_words) lost.emplace_back("the engine's misses and rings");
  if (trace.keys.are_names()) lost.emplace_back("the names of pages and volumes");
  if (trace.page_size() != kDefaultPageSize) {
    lost.push_back("the page size (read it with --page-size " + std::to_string(trace.page_size()) +
                   ")");
  }
  if (!trace.facts.tables.empty() || !trace.facts.engine.empty()) {
    lost.emplace_back("what it knows of its database");
  }
  if (lost.empty()) return;
  print_note(
      "warning: " + format + " cannot hold " + join(lost) +
      "; every reference becomes a plain read of a page number (text, csv and packed hold it all)");
}

}  // namespace

Words writable_formats() {
  Words names;
  for (const auto& [name, format] : Formats::all()) {
    if (format.write != nullptr) names.push_back(name);
  }
  return names;
}

const FormatEntry& output_format(const std::string& path, const std::string& name) {
  const FormatEntry* chosen = &Formats::find(name.empty() ? "text" : name);
  const std::string plain_path = without_compression_extension(lower(path));
  for (const auto& [key, format] : Formats::all()) {
    for (const std::string& extension : format.extensions) {
      if (name.empty() && plain_path.ends_with(extension)) chosen = &format;
    }
  }
  if (chosen->write != nullptr) return *chosen;
  throw InputError(chosen->description.name + " can be read but not written; give --to " +
                   join(writable_formats(), " or "));
}

void write_trace(const Trace& trace, const FormatEntry& format, const std::string& path) {
  if (format.writes_only_page_numbers) note_losses(trace, format.description.name);
  write_trace_file(path, [&](TraceOutput& output) { format.write(trace, output); });
}

void write_trace_file(const std::string& path, const std::function<void(TraceOutput&)>& write) {
  OutputFile file(path);
  const auto compressor = compressor_for(path, [&](std::string_view bytes) { file.write(bytes); });
  TraceOutput output([&](std::string_view bytes) { compressor->write(bytes); });
  write(output);
  output.flush();
  compressor->finish();
  file.commit();
}

}  // namespace poolbench
