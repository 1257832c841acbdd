#include "sources/toolkit/probe.hpp"

#include "base/numbers.hpp"
#include "sources/bytes/decompression.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kProbeBytes = std::size_t{64} << 10U;
constexpr std::size_t kProbeLines = 500;
constexpr std::string_view kLostSamples = "Possibly lost ";  // from BCC's tools

const char* empty_line_kind(std::string_view line) {
  const std::size_t first = line.find_first_not_of(" \t,;|\"");
  if (first == std::string_view::npos) return "blank line";
  if (trim(line).starts_with('#')) return "comment line";
  if (line == "^C" || line.ends_with("Ending tracing...") || line.starts_with(kLostSamples)) {
    return "tracer's message";
  }
  // What psql, mysql, sqlite3 and Markdown draw around their rows.
  const bool is_rule = line.find_first_not_of(" -+|:") == std::string_view::npos &&
                       line.find("---") != std::string_view::npos;
  const bool is_row_count =
      (line.starts_with('(') && (line.ends_with(" rows)") || line == "(1 row)")) ||
      (line.ends_with(" sec)") && line.find(" in set") != std::string_view::npos);
  return is_rule || is_row_count ? "table border" : nullptr;
}

}  // namespace

Probe probe_bytes(Input& input) {
  const std::string_view head = input.bytes().peek(kProbeBytes + 1);
  const std::string& member = input.report().member;
  return {without_compression_extension(lower(member.empty() ? input.name() : member)),
          std::string(head.substr(0, kProbeBytes)), head.size() <= kProbeBytes};
}

Probe probe_text(Input& input) {
  Probe probe = probe_bytes(input);
  if (!probe.is_whole_file) {
    probe.bytes.resize(std::min(probe.bytes.find_last_of("\r\n"), probe.bytes.size()));
  }
  Input copy = Input::from_bytes("", probe.bytes);
  while (probe.lines.size() < kProbeLines) {
    const auto line = copy.next_line();
    if (!line) break;
    if (!is_empty_line(*line)) probe.lines.emplace_back(*line);
    if (probe.lines.empty() && trim(*line).starts_with('#')) probe.comments.emplace_back(*line);
  }
  return probe;
}

bool is_empty_line(std::string_view line) { return empty_line_kind(line) != nullptr; }

bool skip_if_empty(Input& input, std::string_view line, TraceBuilder& trace) {
  const char* kind = empty_line_kind(line);
  if (kind == nullptr) return false;
  refuse_formula_error(trim(line));  // #N/A and its like begin as a comment does
  if (line.starts_with(kLostSamples)) {
    trace.facts().add_lost_events(whole_number(split(line, ' ')[2], "count of lost samples"));
  }
  if (!trace.facts().try_add(line) && trim(line) != kTextMark) input.skip(kind);
  return true;
}

}  // namespace poolbench
