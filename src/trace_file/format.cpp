#include "trace_file/format.hpp"

#include <array>

#include "trace_file/trace_output.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kProbeBytes = std::size_t{64} << 10U;
constexpr std::size_t kProbeLines = 200;

// A spreadsheet's failed formula begins like a comment, but stands for a lost value.
bool is_formula_error(std::string_view line) {
  constexpr std::array kErrors{"#N/A", "#REF!", "#VALUE!", "#NUM!", "#DIV/0!", "#NAME?"};
  return std::any_of(kErrors.begin(), kErrors.end(),
                     [&](const char* error) { return trim(line).starts_with(error); });
}

const char* empty_line_kind(std::string_view line) {
  const std::size_t first = line.find_first_not_of(" \t,;|\"");
  if (first == std::string_view::npos) return "blank line";
  if (trim(line).starts_with('#')) return "comment line";
  // What psql, sqlite3 and Markdown draw around a table.
  const bool is_rule = line.find_first_not_of(" -+|:") == std::string_view::npos &&
                       line.find("---") != std::string_view::npos;
  const bool is_row_count =
      line.starts_with('(') && (line.ends_with(" rows)") || line == "(1 row)");
  return is_rule || is_row_count ? "table border" : nullptr;
}

std::string_view head_of(Input& input) {
  return input.bytes().peek(kProbeBytes).substr(0, kProbeBytes);
}

// A stray control character does not make a file binary: its line gets the error.
bool is_mostly_text(std::string_view bytes) {
  const auto controls = std::count_if(bytes.begin(), bytes.end(), is_control);
  return static_cast<std::size_t>(controls) <= bytes.size() / 32 + 1;
}

// Any bytes would decode as keys, and one --format covers all the files of a run.
void refuse_text_as_binary(Input& input, const FormatEntry& format) {
  constexpr std::size_t kEnoughBytes = 16;
  const std::string_view head = head_of(input);
  const auto is_ascii_text = [](char letter) {
    return static_cast<unsigned char>(letter) < 0x80 && !is_control(letter);
  };
  if (head.size() >= kEnoughBytes && head.find('\n') != std::string_view::npos &&
      std::all_of(head.begin(), head.end(), is_ascii_text)) {
    throw InputError("it is text, and " + format.description.name + " is a binary format");
  }
}

struct Candidates {
  Fit fit = Fit::kNo;
  Words names;

  void consider(const Probe& probe, bool binary) {
    for (const auto& [name, format] : Formats::all()) {
      const Fit found = format.is_binary == binary ? format.fit(probe) : Fit::kNo;
      if (found > fit) *this = {found, {}};
      if (found == fit && found != Fit::kNo) names.push_back(name);
    }
  }
};

const FormatEntry& detect_format(Input& input) {
  Probe probe{without_compression_extension(lower(input.name())), std::string(head_of(input))};
  Candidates best;
  // Binary formats first, since a record can begin like a byte-order mark.
  best.consider(probe, true);
  if (best.fit < Fit::kCertain &&
      (!wide_encoding_of(probe.bytes).empty() || is_mostly_text(probe.bytes))) {
    input.expect_text();
    probe.bytes = head_of(input);
    probe.lines = peek_lines(input);
    best = {};
    best.consider(probe, false);
  }
  if (best.names.size() == 1 && best.fit != Fit::kPossible) return Formats::find(best.names[0]);
  if (best.names.empty()) best.names = Formats::names();
  const bool may_be_table = std::count(best.names.begin(), best.names.end(), "csv") != 0;
  throw InputError("cannot be sure of the format; name it with --format " +
                   join(best.names, " or ") + (may_be_table ? " (csv with --columns)" : ""));
}

}  // namespace

Words peek_lines(Input& input) {
  std::string_view head = head_of(input);
  if (head.size() == kProbeBytes) head = head.substr(0, head.find_last_of("\r\n"));
  Input copy = Input::from_bytes("", std::string(head));
  Words lines;
  while (lines.size() < kProbeLines) {
    const auto line = copy.next_line();
    if (!line) break;
    if (empty_line_kind(*line) == nullptr) lines.emplace_back(*line);
  }
  return lines;
}

bool skip_if_empty(Input& input, std::string_view line, TraceBuilder& trace) {
  const char* kind = empty_line_kind(line);
  if (kind == nullptr) return false;
  if (is_formula_error(line)) throw InputError(in_quotes(line) + " is a spreadsheet's error");
  if (!trace.facts().try_add(line) && trim(line) != kTextMark) input.skip(kind);
  return true;
}

Trace read_trace(Input& input, const ReadOptions& options) {
  const std::string chosen =
      options.format.empty() && !options.columns.empty() ? "csv" : options.format;
  const FormatEntry* format = chosen.empty() ? nullptr : &Formats::find(chosen);
  if (!options.columns.empty() && format != &Formats::find("csv")) {
    throw InputError("--columns is for the csv format, not for " + in_quotes(chosen));
  }
  try {
    if (format == nullptr) format = &detect_format(input);
    if (format->is_binary) {
      refuse_text_as_binary(input, *format);
    } else {
      input.expect_text();
    }
    TraceBuilder builder(options.selection);
    Trace trace = builder.build([&] { format->read(input, builder, options); });
    input.report().skipped.merge(trace.report.skipped);
    Words& warnings = input.report().warnings;
    warnings.insert(warnings.end(), trace.report.warnings.begin(), trace.report.warnings.end());
    trace.report = input.report();
    trace.name = input.name();
    trace.format = format->description.name;
    return trace;
  } catch (const InputError& error) {
    throw InputError(input.place() + ": " + error.what());
  }
}

}  // namespace poolbench
