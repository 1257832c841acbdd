#include <array>

#include "sources/delimited/csv_layout.hpp"
#include "sources/delimited/event_words.hpp"
#include "sources/delimited/operations.hpp"
#include "sources/delimited/page_rows.hpp"
#include "sources/delimited/row_layout.hpp"
#include "sources/toolkit/trace_output.hpp"

namespace poolbench {
namespace {

// In a list of named pages, one may well be called "key".
bool is_among_names(const Words& lines, std::size_t header_line) {
  Fields words;
  const auto is_named_event = [&](const std::string& text) {
    return words.split_words(text) && !looks_numeric(words[0]) && is_text_event(words);
  };
  if (!std::ranges::all_of(lines, is_named_event)) return false;
  return header_line != 0 || (words.split_words(lines[0]) && words.size() > 1);
}

// A comment above lines of the text format is only a comment.
bool is_sure_header(const Probe& probe, const RowLayout& header) {
  if (header.header_line) return !is_among_names(probe.lines, *header.header_line);
  Fields words;
  return header.has_names && !probe.most_lines([&](const std::string& line) {
    return words.split_words(line) && is_text_event(words);
  });
}

Fit csv_fit(const Probe& probe) {
  const RowLayout header = find_header(probe);
  const bool is_sure = is_sure_header(probe, header);
  if (is_sure && header.column_of(is_address)) return Fit::kCertain;
  const char separator = likely_separator(probe);
  Fields fields;
  const bool is_delimited =
      probe.lines.size() > 1 && probe.most_lines([&](const std::string& line) {
        return fields.split(line, separator) && fields.size() > 1;
      });
  if (!is_delimited) return Fit::kNo;
  if (separator == ' ' && !header.header_line) return Fit::kPossible;
  // A header makes the fit certain even if no name is known, so that the refusal lists the columns.
  fields.split(probe.lines[header.header_line.value_or(0)], separator);
  const bool has_header = !fields.has_number() && !EventWords().try_add(fields[1]) &&
                          !fields[1].empty() && !is_operation_word(fields[0]);
  return has_header ? Fit::kCertain : Fit::kPossible;
}

void read_csv(Input& input, TraceBuilder& trace, const ReadOptions& options) {
  const Probe probe = probe_text(input);
  const RowLayout layout = csv_layout(probe, options, input.report());
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    if (layout.roles[column] == Role::kIgnored && !layout.names[column].empty()) {
      input.report().ignored_columns.push_back(layout.names[column]);
    }
  }
  read_rows(input, trace, layout, probe.lines, options);
}

void write_csv(const Trace& trace, TraceOutput& output) {
  constexpr std::array kActions{",reference", ",pin", ",unpin", ",delete"};
  const bool has_actions = trace.pins + trace.deletes != 0;
  output.write(has_actions ? "page,op,hint,action" : "page,op,hint");
  output.write(trace.has_engine_words ? ",engine_words\n" : "\n");
  output.write(trace.facts.text());
  write_page_rows(trace, output, [&](EventKind kind, const RingUse& ring) {
    output.write(kind.is_write() ? ",w" : ",r");
    output.write(kind.hint() == Hint::kHate ? ",hate" : ",love");
    if (has_actions) output.write(kActions[static_cast<std::size_t>(kind.action())]);
    if (trace.has_engine_words) output.write("," + std::string(trim(engine_words(kind, ring))));
    output.write("\n");
  });
}

[[maybe_unused]] const bool kCsvAdded = Formats::add({
    .description = {.name = "csv",
                    .summary = "Any table, with columns found by header name or by --columns"},
    .extensions = {".csv"},
    .fit = csv_fit,
    .read = read_csv,
    .write = write_csv,
    .offered = Offered::kWhenUnsure,
});

}  // namespace
}  // namespace poolbench
