#include "cli/trace_options.hpp"

#include <filesystem>

#include "cli/amounts.hpp"
#include "output/console.hpp"
#include "output/output_file.hpp"
#include "output/progress.hpp"
#include "output/text_table.hpp"
#include "tables/cells.hpp"
#include "trace/workload.hpp"
#include "trace_file/trace_output.hpp"

namespace poolbench {
namespace {

// Unlike in a file, "A R W" is always three pages.
Trace read_references(const std::string& text, const Selection& selection) try {
  std::string line = text;
  std::replace_if(
      line.begin(), line.end(), [](char end) { return end == '\n' || end == '\r'; }, ' ');
  Cells pages;
  if (!pages.split_words(line)) throw InputError("a quote is never closed");
  TraceBuilder builder(selection);
  Trace trace = builder.build([&] {
    for (const std::string_view page : pages) builder.add_page(page, {});
  });
  trace.name = text;
  trace.format = "text";
  return trace;
} catch (const InputError& error) {
  throw InputError(std::string("--refs: ") + error.what());
}

}  // namespace

std::string TraceSource::path() const {
  return name == "-" ? name : (std::filesystem::path(folder) / name).string();
}

void TraceOptions::add_to(Options& options) {
  options.insert(
      options.end(),
      {{"--format", &format_, "NAME", "The files' format, where it cannot be detected; see 'list'"},
       {"--columns", &columns_, "LIST",
        "A CSV's columns, by name or from 1, as in page=id,op=3. The roles are page, offset, lbn, "
        "size, sectors, count, op, hint, volume and engine_words"},
       {"--page-size", &page_size_, "BYTES",
        "A power of two from 512 to 16MiB. Default: the trace's own, or 4096"},
       {"--skip", &skip_, "N", "Leave out the first N references"},
       {"--limit", &limit_, "N", "Stop after N references"}});
}

ReadOptions TraceOptions::read_options() const {
  if (!format_.empty()) Formats::find(format_);
  return {format_,
          columns_,
          {skip_.empty() ? 0 : parse_count("--skip", skip_, 0, kLargestCount),
           limit_.empty() ? kNever : parse_count("--limit", limit_, 1, kLargestCount),
           page_size_.empty() ? std::nullopt : std::optional(parse_page_size(page_size_))}};
}

void TraceDestination::add_to(Options& options, const char* format_names) {
  options.push_back({"-o,--output",
                     &path_,
                     "FILE",
                     "- is standard output; .gz, .zst, .xz and .bz2 compress",
                     {},
                     true});
  options.push_back(
      {format_names, &format_, "", "Default: by the extension, or else text", writable_formats()});
}

void TraceDestination::check(const Words& inputs) const {
  output_format(path_, format_);
  check_outputs({path_}, inputs);
}

void TraceDestination::write(const Trace& trace) const {
  write_trace(trace, output_format(path_, format_), path_);
}

const std::string& TraceDestination::text_path() const {
  const std::string& format = output_format(path_, format_).description.name;
  if (format == "text") return path_;
  throw InputError("this is written only as text; 'convert' can then make " + format + " of it");
}

Trace load_trace(const TraceSource& source, const ReadOptions& options, std::uint64_t seed) {
  using enum TraceSource::Kind;
  if (source.kind == kReferenceString) return read_references(source.name, options.selection);
  Progress progress((source.kind == kFile ? "reading " : "generating ") + source.name);
  const auto report = [&](std::uint64_t done, std::uint64_t total) {
    progress.report(done, total);
  };
  if (source.kind == kWorkload) return generate_trace(source.name, seed, options.selection, report);

  std::error_code ignored;
  if (!std::filesystem::exists(source.path(), ignored) &&
      Workloads::all().contains(lower(split(source.name, ':').front()))) {
    throw InputError("there is no file " + in_quotes(source.path()) +
                     "; a workload goes after --workload, or to 'generate'");
  }
  if (!std::filesystem::exists(source.path(), ignored) && parse_quantity(source.name)) {
    throw InputError("there is no file " + in_quotes(source.path()) +
                     "; lists take commas, and --refs takes its pages in quotes");
  }
  Input input = Input::open(source.path(), report);
  Trace trace = read_trace(input, options);
  if (source.name != "-") trace.name = source.name;
  return trace;
}

std::string skipped_text(const ReadReport& report) {
  Words kinds;
  for (const auto& [kind, count] : report.skipped) kinds.push_back(counted(count, kind));
  return join(kinds);
}

void note_warnings(const Trace& trace) {
  for (const std::string& warning : trace.report.warnings) {
    print_note("warning: " + trace.name + ": " + warning);
  }
  if (const std::uint64_t lost = trace.facts.lost_events.value_or(0); lost != 0) {
    print_note("warning: " + trace.name + ": its recording lost " + counted(lost, "event") +
               ", so its counts are too low");
  }
}

void note_omissions(const Trace& trace) {
  note_warnings(trace);
  const ReadReport& report = trace.report;
  if (!report.skipped.empty()) print_note(trace.name + ": skipped " + skipped_text(report));
  if (!report.ignored_columns.empty()) {
    print_note(trace.name + ": read " + report.layout + "; ignored " +
               join(report.ignored_columns) + " (--columns changes that)");
  }
}

}  // namespace poolbench
