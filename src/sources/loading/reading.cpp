#include "sources/loading/reading.hpp"

#include <fmt/format.h>

#include "base/sorting.hpp"
#include "base/wording.hpp"

namespace poolbench {
namespace {

// A stray control character does not make a file binary: its line gets the error.
bool is_mostly_text(std::string_view bytes) {
  const auto controls = std::ranges::count_if(bytes, is_control);
  return static_cast<std::size_t>(controls) <= bytes.size() / 32 + 1;
}

// Any bytes would decode as keys, and --format may have been meant for the run's other files.
void refuse_text_as_binary(std::string_view head, const FormatEntry& format) {
  constexpr std::size_t kEnoughBytes = 16;
  const auto is_ascii_text = [](char letter) {
    return static_cast<unsigned char>(letter) < 0x80 && !is_control(letter);
  };
  if (head.size() >= kEnoughBytes && head.find('\n') != std::string_view::npos &&
      std::ranges::all_of(head, is_ascii_text)) {
    throw InputError("it is text, and " + format.description.name + " is a binary format");
  }
}

void add_warnings(Trace& trace, const FormatEntry& format, const ReadOptions& options) {
  ReadReport& report = trace.report;
  if (!options.writes.empty() && !report.used_writes_option && format.load == nullptr) {
    report.warnings.push_back("no operation matches --writes " + in_quotes(options.writes));
  }
  if (report.large_records != 0) {
    report.warnings.push_back(fmt::format(
        "sizes are ignored and each record is one page, though {} larger than a page (up to {}); "
        "sizes in bytes will be too low",
        counted(report.large_records, "record") + (report.large_records == 1 ? " is" : " are"),
        bytes_text(static_cast<double>(report.largest_record))));
  }
}

}  // namespace

std::string conflict_in(const ReadOptions& options) {
  if (options.format.empty()) return "";
  const FormatEntry& format = Formats::find(options.format);
  if (!options.columns.empty() && &format != &Formats::find("csv")) {
    return "--columns is for the csv format, not for " + in_quotes(options.format);
  }
  return options.skipped_lines != 0 && format.is_binary
             ? "--skip-lines is for text, and " + options.format + " is a binary format"
             : "";
}

Reading::Reading(Input& input, const ReadOptions& options) : input_(input), options_(options) {
  if (const std::string cause = conflict_in(options); !cause.empty()) throw InputError(cause);
  if (!options.columns.empty()) format_ = &Formats::find("csv");
  if (!options.format.empty()) format_ = &Formats::find(options.format);
}

void Reading::begin_text() {
  is_text_ = true;
  input_.expect_text();
  probe_ = start_ = probe_text(input_);
  refuse_foreign_file(start_);
  if (options_.skipped_lines == 0) return;
  for (std::uint64_t line = 0; line < options_.skipped_lines && input_.next_line(); ++line) {
    input_.skip("leading line");
  }
  probe_ = probe_text(input_);
}

void Reading::find_fits() {
  fits_.clear();
  for (const auto& [name, format] : Formats::all()) {
    const Fit fit = format.is_binary == is_text_ ? Fit::kNo : format.fit(probe_);
    if (fit != Fit::kNo) fits_.push_back({&format, fit});
  }
  sort_by(
      fits_, [](const FormatFit& each) { return each.fit; }, SortOrder::kFalling);
}

const FormatEntry& Reading::detect_format() {
  if (!probe_.bytes.empty() && probe_.bytes.find_first_not_of('\0') == std::string::npos) {
    throw InputError(probe_.is_whole_file ? "it holds only zeros"
                                          : "it holds only zeros in its first " +
                                                counted(probe_.bytes.size(), "byte"));
  }
  // Binary formats are tried first, since a record can begin like a byte-order mark.
  find_fits();
  if (options_.skipped_lines != 0 ||
      ((fits_.empty() || fits_[0].fit < Fit::kCertain) &&
       (!wide_encoding_of(probe_.bytes).empty() || is_mostly_text(probe_.bytes)))) {
    begin_text();
    find_fits();
    const bool is_vague = fits_[0].format->description.name == "csv" || fits_[0].fit < Fit::kLikely;
    if (const char* remedy = is_vague ? foreign_text_remedy(probe_) : nullptr) {
      fits_.clear();  // so that the refusal suggests no format
      throw InputError(remedy);
    }
  }
  if (fits_.empty()) throw InputError("it is binary, and of no format that poolbench reads");
  if (fits_[0].fit == Fit::kPossible || (fits_.size() > 1 && fits_[1].fit == fits_[0].fit)) {
    throw InputError("cannot be sure of the format without --format or --columns");
  }
  return *fits_[0].format;
}

Trace Reading::load_selection(const FormatEntry& format) {
  Trace whole = format.load(input_);
  input_.report().is_quickest_form = input_.report().compression.empty();
  const std::uint64_t size = whole.page_size();
  if (options_.selection.page_size.value_or(size) != size) {
    input_.report().warnings.push_back(fmt::format(
        "it was packed with pages of {} bytes, and --page-size does not cut them again; if the "
        "original holds byte ranges, pack that with --page-size {}",
        size, *options_.selection.page_size));
  }
  return selected_from(std::move(whole), options_.selection);
}

Trace Reading::build_selection(const FormatEntry& format) {
  TraceBuilder builder(options_.selection);
  Trace trace = builder.build([&] { format.read(input_, builder, options_); });
  if (const auto stated = builder.facts().page_size; stated && *stated != trace.page_size()) {
    trace.report.warnings.push_back(
        fmt::format("its pages have {} bytes, and --page-size says {}; sizes in bytes follow "
                    "--page-size, so leave it out unless you mean that",
                    *stated, trace.page_size()));
  }
  return trace;
}

Trace Reading::read() {
  probe_ = start_ = probe_bytes(input_);
  // A packed trace overrides the options, which may have been meant for the run's other files.
  if (const FormatEntry& packed = Formats::find("packed"); packed.fit(start_) != Fit::kNo) {
    format_ = &packed;
    if (options_.skipped_lines != 0 || !options_.columns.empty() || !options_.writes.empty() ||
        (!options_.format.empty() && &Formats::find(options_.format) != &packed)) {
      input_.report().warnings.emplace_back(
          "it is a packed trace, so --format, --columns, --writes and --skip-lines do not apply");
    }
  }
  refuse_foreign_file(start_);
  if (format_ == nullptr) format_ = &detect_format();
  const FormatEntry& format = *format_;
  if (format.is_binary) {
    refuse_text_as_binary(probe_.bytes, format);
  } else if (!is_text_) {
    begin_text();
  }
  if (is_text_ && probe_.is_whole_file && probe_.lines.empty() && probe_.comments.size() > 8) {
    throw InputError("the trace is empty: every line starts with #, and so is a comment");
  }
  Trace trace = format.load != nullptr ? load_selection(format) : build_selection(format);
  ReadReport& report = input_.report();
  for (const auto& [kind, count] : trace.report.skipped) report.skipped[kind] += count;
  for (const std::string& warning : trace.report.warnings) report.warnings.push_back(warning);
  trace.report = report;
  trace.name = input_.name();
  trace.format = format.description.name;
  add_warnings(trace, format, options_);
  return trace;
}

}  // namespace poolbench
