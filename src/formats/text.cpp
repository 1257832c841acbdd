#include "tables/cells.hpp"
#include "tables/event_words.hpp"
#include "trace_file/format.hpp"
#include "trace_file/plain_lines.hpp"
#include "trace_file/trace_output.hpp"

namespace poolbench {
namespace {

bool is_star_line(std::string_view line) { return trim(line) == "*"; }

// The next line that holds words.
bool next_words(Input& input, Cells& words, TraceBuilder& trace) {
  while (const auto line = input.next_line()) {
    if (!words.split_words(*line)) throw InputError("a quote is never closed");
    if (is_star_line(*line)) {
      input.skip("'*' line");
    } else if (words.size() != 0) {
      return true;
    } else if (!skip_if_empty(input, *line, trace)) {
      input.skip("blank line");
    }
  }
  return false;
}

template <class Line>
void add_event(const Line& words, TraceBuilder& trace) {
  EventWords meaning;
  for (std::size_t at = 1; at < words.size(); ++at) {
    if (looks_numeric(words[at])) {
      throw InputError("unknown word " + in_quotes(words[at]) +
                       ": a line holds one page; for a table, give --format or --columns");
    }
    meaning.add(words[at]);
  }
  trace.in_ring(meaning.ring(), [&] { trace.add_page(words[0], meaning.kind()); });
}

void read_reference_string(Input& input, const Words& pages, TraceBuilder& trace) {
  const std::uint64_t line = input.line_number();
  Cells more;
  const bool is_alone = !next_words(input, more, trace);
  input.set_line_number(line);
  if (!is_alone) add_event(pages, trace);  // throws, and names the word
  input.report().layout = "a reference string";
  for (const std::string& page : pages) trace.add_page(page, {});
}

void read_text(Input& input, TraceBuilder& trace, const ReadOptions& /*options*/) {
  Cells words;
  if (!next_words(input, words, trace)) return;
  if (!is_text_event(words))
    return read_reference_string(input, {words.begin(), words.end()}, trace);
  do {
    add_event(words, trace);
    // Among CR line ends, the fast path would search the whole buffer at every line.
    if (trace.has_numbers() && input.ended_in_newline()) read_plain_lines(input, trace);
  } while (next_words(input, words, trace));
}

Fit text_fit(const Probe& probe) {
  if (probe.bytes.substr(0, kTextMark.size() + 3).find(kTextMark) != std::string::npos) {
    return Fit::kDeclared;
  }
  // JSON, a Python list or a web page would read as names, with the brackets in them.
  if (!probe.lines.empty() && trim(probe.lines[0]).find_first_of("[{(<") == 0)
    return Fit::kPossible;
  Cells words;
  const bool fits = probe.most_lines(
      [&](const std::string& line) { return words.split_words(line) && is_text_event(words); });
  // A lone line that mixes numbers and names is rather one row of a table.
  const bool is_reference_string =
      probe.lines.size() == 1 &&
      (!words.has_number() || std::all_of(words.begin(), words.end(), looks_numeric));
  return fits || is_reference_string || probe.lines.empty() ? Fit::kLikely : Fit::kLastResort;
}

void write_text(const Trace& trace, TraceOutput& output) {
  if (!trace.names.empty()) output.write(std::string(kTextMark) + "\n");
  output.write(trace.facts.text());
  LineEndings endings;
  for_each_event(trace.events, [&](PageId page, EventKind kind, const RingUse& ring) {
    output.write(trace.names.empty() ? trace.label(page) : as_cell(trace.label(page)));
    output.write(endings.of(kind, ring));
  });
}

[[maybe_unused]] const bool kTextAdded = Formats::add({
    .description = {.name = "text",
                    .summary = "A page on each line, then any of r, w, love, hate, pin, unpin, "
                               "delete; or one line of pages"},
    .fit = text_fit,
    .read = read_text,
    .write = write_text,
});

}  // namespace
}  // namespace poolbench
