#include "cli/trace_options.hpp"

#include "cli/amounts.hpp"
#include "os/output_file.hpp"
#include "sources/toolkit/trace_output.hpp"

namespace poolbench {

void TraceOptions::add_to(Options& options) {
  options.insert(
      options.end(),
      {{"--format", &format_, "NAME", "The files' format, where it cannot be detected; see 'list'"},
       {"--columns", &columns_, "LIST",
        "A table's columns, by name or from 1, as in page=id,op=3. The roles are page, offset, "
        "lbn, address, size, sectors, end, count, repeat, op, hint, volume and ignore"},
       {"--writes", &writes_, "LIST",
        "The operations that are writes, as in 0 or 'put*'; the others are reads"},
       {"--skip-lines", &skipped_lines_, "N", "Leave out the first N lines of each file"},
       {"--page-size", &page_size_, "BYTES",
        "A power of two from 512 to 16MiB. Default: the trace's own, or 4096"},
       {"--skip", &skip_, "N", "Leave out the first N references"},
       {"--limit", &limit_, "N", "Stop after N references"}});
}

ReadOptions TraceOptions::read_options() const {
  if (!format_.empty()) Formats::find(format_);
  return {
      format_,
      columns_,
      {skip_.empty() ? 0 : parse_count("--skip", skip_, 0, kLargestCount),
       limit_.empty() ? kNever : parse_count("--limit", limit_, 1, kLargestCount),
       page_size_.empty() ? std::nullopt : std::optional(parse_page_size(page_size_))},
      writes_,
      skipped_lines_.empty() ? 0 : parse_count("--skip-lines", skipped_lines_, 0, kLargestCount)};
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

}  // namespace poolbench
