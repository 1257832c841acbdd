#include "sources/loading/trace_source.hpp"

#include <filesystem>

#include "base/wording.hpp"
#include "os/console.hpp"
#include "os/progress.hpp"
#include "sources/bytes/decompression.hpp"
#include "sources/delimited/text_events.hpp"
#include "sources/loading/read_trace.hpp"
#include "sources/workloads/workload.hpp"

namespace poolbench {

std::string TraceSource::path() const {
  return name == "-" ? name : (std::filesystem::path(folder) / name).string();
}

Trace load_trace(const TraceSource& source, const ReadOptions& options, std::uint64_t seed) {
  using enum TraceSource::Kind;
  if (source.kind == kReferenceString) {
    return read_references(source.name, source.has_words, options.selection);
  }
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
  const Stopwatch stopwatch;
  Input input = Input::open(source.path(), report);
  Trace trace = read_trace(input, options);
  trace.report.seconds = stopwatch.seconds();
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
  if (const std::optional<Estimate>& estimate = trace.facts.estimate) {
    print_note(trace.name +
               ": it is an estimate from polls, fit for sizing a pool, and not for ranking "
               "policies or counting writes" +
               (estimate->step == 1 ? ""
                                    : "; each of its pages, frames and references stands for " +
                                          with_commas(estimate->step)));
  }
  if (trace.facts.open_streams != 0) {
    print_note("warning: " + trace.name +
               ": it was cut short, as by a crash or a full disk, and is read up to the cut: " +
               counted(trace.references, "reference"));
  }
}

void note_omissions(const Trace& trace) {
  note_warnings(trace);
  const ReadReport& report = trace.report;
  if (!report.member.empty()) {
    print_note(trace.name + ": read " + in_quotes(report.member) + " from it");
  }
  if (!report.skipped.empty()) print_note(trace.name + ": skipped " + skipped_text(report));
  if (report.has_guessed_writes) {
    print_note(trace.name + ": took 1 as a write and 0 as a read (--writes 0 swaps them)");
  }
  if (trace.format == "address") {
    print_note(trace.name + ": read byte addresses, with " + std::to_string(trace.page_size()) +
               " bytes a page (--page-size changes that)");
  }
  if (!report.ignored_columns.empty()) {
    print_note(trace.name + ": read " + report.layout + "; ignored " +
               join(report.ignored_columns) + " (--columns changes that)");
  }
}

void note_slow_read(const TraceSource& source, const ReadOptions& options, const Trace& trace) {
  constexpr double kSlowSeconds = 1;
  constexpr std::uint64_t kFewReferences = 100'000;  // with fewer, the time went on waiting
  static bool has_noted = false;
  if (trace.report.seconds < kSlowSeconds || trace.references < kFewReferences ||
      trace.report.is_quickest_form || std::exchange(has_noted, true)) {
    return;
  }
  const std::string path = source.path();
  const std::string stem =
      std::filesystem::path(without_compression_extension(path == "-" ? "trace" : path)).stem();
  std::string copy = stem + ".pbt";
  std::error_code ignored;
  for (unsigned number = 2; std::filesystem::exists(copy, ignored); ++number) {
    copy = stem + "-" + std::to_string(number) + ".pbt";
  }
  const auto as_argument = [](const std::string& file) {
    return file.size() > 1 && file[0] == '-' ? "./" + file : file;
  };
  Words command{"poolbench", "convert", as_argument(path), "-o", as_argument(copy)};
  std::ranges::copy(reading_flags(options), std::back_inserter(command));
  if (const auto size = options.selection.page_size) {
    command.insert(command.end(), {"--page-size", std::to_string(*size)});
  }
  std::ranges::transform(command, command.begin(), shell_word);
  print_note(trace.name + " took " + duration_text(trace.report.seconds) +
                 " to read. To pay for that only once, pack it:",
             join(command, " "));
}

}  // namespace poolbench
