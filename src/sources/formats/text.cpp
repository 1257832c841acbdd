#include <set>

#include "sources/delimited/column_names.hpp"
#include "sources/delimited/event_words.hpp"
#include "sources/delimited/fields.hpp"
#include "sources/delimited/page_rows.hpp"
#include "sources/delimited/text_events.hpp"
#include "sources/toolkit/format.hpp"
#include "sources/toolkit/probe.hpp"
#include "sources/toolkit/trace_output.hpp"
#include "trace/event_text.hpp"

namespace poolbench {
namespace {

// Simulators write these between the phases of a trace.
bool is_phase_mark(std::string_view line) { return trim(line) == "*" || trim(line) == "-1"; }

// Reads on to the next line that holds words. False at the end of the input.
bool next_words(Input& input, Fields& words, TraceBuilder& trace) {
  while (const auto line = input.next_line()) {
    if (!words.split_words(*line)) throw InputError("a quote is never closed");
    if (is_phase_mark(*line)) {
      input.skip(in_quotes(trim(*line)) + " line");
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
      throw InputError("unknown word " + in_quotes(words[at]) + ": a line holds one page");
    }
    meaning.add(words[at]);
  }
  trace.in_ring(meaning.ring(), [&] { trace.add_page(words[0], meaning.kind()); });
}

void read_reference_string(Input& input, const Words& pages, TraceBuilder& trace) {
  const std::uint64_t line = input.line_number();
  Fields more;
  const bool is_alone = !next_words(input, more, trace);
  input.set_line_number(line);
  if (!is_alone) add_event(pages, trace);  // throws, and names the word
  input.report().layout = "a reference string";
  for (const std::string& page : pages) trace.add_page(page, {});
}

// Whether lines are like "W 5". A line that could be read either way, as "R W", has the page first.
bool is_operation_first(const Probe& probe) {
  Fields words;
  return probe.most_lines([&](const std::string& line) {
    if (!words.split_words(line) || !EventWords().try_add(words[0]) || is_text_event(words))
      return false;
    const bool is_lone_string = probe.lines.size() == 1 && !looks_numeric(words[1]);
    words.drop(0, 1);
    return is_text_event(words) && !is_lone_string;
  });
}

void read_operation_first(Input& input, Fields& words, TraceBuilder& trace) {
  input.report().layout = "the operation, then the page";
  do {
    if (words.size() < 2 || !EventWords().try_add(words[0])) {
      throw InputError("expected an operation and then a page, as on the other lines");
    }
    std::vector<std::string_view> turned(words.begin(), words.end());
    std::swap(turned[0], turned[1]);
    add_event(turned, trace);
  } while (next_words(input, words, trace));
}

// Names such as "R5" and "5:w" are valid, and are seldom meant as names.
bool have_operations_attached(const Words& pages) {
  std::set<std::string> operations;
  for (const std::string& page : pages) {
    const Words words = words_in_name(page);
    if (words.size() != 1 || page.find_first_of("0123456789") == std::string::npos) return false;
    operations.insert(words[0]);
  }
  return operations == std::set<std::string>{"r", "w"} ||
         operations == std::set<std::string>{"read", "write"};
}

// Whether the pages are addresses with something attached, as in "R:4:14edc0c8" and "14EDC0C8h".
bool have_fields_attached(const Words& pages) {
  constexpr std::size_t kFewestDigits = 6;
  Words ends;
  for (const std::string& page : pages) {
    std::string& end = ends.emplace_back(page.substr(page.rfind(':') + 1));
    if (end.ends_with('h') || end.ends_with('H')) end.pop_back();
    if (end.size() == page.size() || end.size() < kFewestDigits) return false;
  }
  return are_addresses(ends, true);
}

// Warns of valid text that was probably meant as something else, unless the user gave --format.
void judge_pages(Input& input, const Probe& probe, std::size_t page_column, TraceBuilder& trace,
                 const ReadOptions& options) {
  Words pages;
  Fields words;
  std::size_t lines_with_words = 0;
  for (const std::string& line : probe.lines) {
    if (!words.split_words(line) || is_phase_mark(line)) continue;
    pages.emplace_back(words[page_column]);
    lines_with_words += words.size() > 1 ? 1 : 0;
  }
  const bool is_detected = options.format.empty() && !probe.bytes.starts_with("# poolbench");
  const bool may_be_addresses = is_detected && Formats::find("address").fit(probe) != Fit::kNo;
  // With --format text, values that look like addresses in hex are the names of pages.
  const bool are_hex_pages =
      !options.format.empty() && are_addresses(pages, false) &&
      std::ranges::count_if(pages, looks_numeric) * 4 <= std::ssize(pages) * 3;
  if ((!may_be_addresses && are_hashes(pages)) || are_hex_pages)
    trace.facts().has_named_pages = true;
  if (!is_detected) return;
  Words& warnings = input.report().warnings;
  if (may_be_addresses || (!pages.empty() && std::ranges::all_of(pages, is_binary_address))) {
    warnings.emplace_back(
        "each value is read as a page; if they are byte addresses, give --format address");
  }
  if (!may_be_addresses && are_decimal_addresses(pages)) {
    ReadOptions as_offsets = options;
    as_offsets.columns = "op=1,offset=2";
    if (page_column == 1)
      throw UnclearInput("its numbers may be byte addresses, or pages of the format text",
                         as_offsets);
    warnings.emplace_back(
        "each value is read as a page; if they are bytes or sectors, give --columns offset=1 or "
        "lbn=1");
  }
  if (have_operations_attached(pages)) {
    warnings.push_back(in_quotes(pages[0]) +
                       " is read as a page's name; to mark a read or a write, put a space between "
                       "the operation and the page");
  }
  if (have_fields_attached(pages)) {
    warnings.push_back(
        in_quotes(pages[0]) +
        " is read as a page's name; if it holds a byte address, set that apart with spaces");
  }
  if (pages.size() > 1 && are_hashes({pages.begin() + 1, pages.end()}) &&
      words_in_name(pages[0]) == Words{lower(pages[0])} &&
      pages[0].find_first_of("0123456789") == std::string::npos &&
      hint_of(pages[0]) != NameHint::kNone) {
    warnings.push_back(in_quotes(pages[0]) +
                       " is read as a page; if it is a header, give --skip-lines 1");
  }
  const auto is_read = [&](const std::string& line) {
    return words.split_words(line) && is_among(lower(words[1]), "r read");
  };
  if (pages.size() > 2 && lines_with_words + 1 == pages.size() &&
      looks_numeric(trim(probe.lines[0])) && std::ranges::any_of(probe.lines, is_read)) {
    warnings.emplace_back(
        "only its first line has no operation; if that is a count, give --skip-lines 1");
  }
}

void read_text(Input& input, TraceBuilder& trace, const ReadOptions& options) {
  const Probe probe = probe_text(input);
  const bool is_turned = is_operation_first(probe);
  judge_pages(input, probe, is_turned ? 1 : 0, trace, options);
  Fields words;
  if (!next_words(input, words, trace)) return;
  if (is_turned) return read_operation_first(input, words, trace);
  if (!is_text_event(words)) {
    return read_reference_string(input, {words.begin(), words.end()}, trace);
  }
  do {
    add_event(words, trace);
    // Among CR line ends, the fast path would search the whole buffer at every line.
    if (trace.has_numbers() && input.ended_in_newline() && options.takes_fast_paths)
      read_plain_lines(input, trace);
  } while (next_words(input, words, trace));
}

Fit text_fit(const Probe& probe) {
  if (probe.bytes.substr(0, kTextMark.size() + 3).find(kTextMark) != std::string::npos) {
    return Fit::kNamed;
  }
  // JSON, a Python list or a web page would read as names, with the brackets in them.
  if (!probe.lines.empty() && trim(probe.lines[0]).find_first_of("[{(<") == 0)
    return Fit::kPossible;
  Fields words;
  const bool fits = probe.most_lines(
      [&](const std::string& line) { return words.split_words(line) && is_text_event(words); });
  // A lone line that mixes numbers and names is more likely one row of a CSV.
  const bool is_reference_string =
      probe.lines.size() == 1 && (!words.has_number() || std::ranges::all_of(words, looks_numeric));
  return fits || is_reference_string || probe.lines.empty() || is_operation_first(probe)
             ? Fit::kLikely
             : Fit::kLastResort;
}

void write_text(const Trace& trace, TraceOutput& output) {
  if (trace.keys.are_names()) output.write(std::string(kTextMark) + "\n");
  output.write(trace.facts.text());
  LineEndings endings;
  write_page_rows(trace, output, [&](EventKind kind, const RingUse& ring) {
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
