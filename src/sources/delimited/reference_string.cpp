#include "sources/delimited/text_events.hpp"

#include <algorithm>
#include <cctype>

#include "base/words.hpp"
#include "sources/delimited/event_words.hpp"

namespace poolbench {
namespace {

bool is_event_word(std::string_view text) { return EventWords().try_add(text); }

// Whether an event's word is stuck to the page, as in "A:hate" and "3w".
bool has_word_attached(std::string_view page) {
  const std::size_t colon = page.rfind(':');
  const std::size_t end = colon != page.npos ? colon + 1 : page.find_first_not_of("0123456789");
  return end != 0 && end != page.npos && is_event_word(page.substr(end));
}

// Warns of a name that was probably meant to describe a page. "W" among capitals is just a letter.
std::string doubt_about_names(const Fields& pages, bool has_words) {
  const bool has_capitals = std::isupper(static_cast<unsigned char>(pages[0].front())) != 0;
  for (const std::string_view page : pages) {
    if (has_word_attached(page)) {
      return in_quotes(page) + " is read as a page's name; put a space before a word such as w";
    }
    if (!has_words && is_event_word(page) && (page.size() > 1 || (has_capitals && page == "w"))) {
      return in_quotes(page) +
             " is read as a page; if it describes the one before, give --ref-words";
    }
  }
  return "";
}

}  // namespace

void add_references(const Fields& fields, bool has_words, TraceBuilder& trace) {
  for (std::size_t at = 0; at < fields.size();) {
    const std::string_view page = fields[at++];
    if (has_words && is_event_word(page)) {
      throw InputError(in_quotes(page) + " describes the page before it, and there is none");
    }
    const bool takes_words =
        has_words || (!trace.facts().has_named_pages && try_whole_number(page).has_value());
    EventWords meaning;
    while (takes_words && at < fields.size() && meaning.try_add(fields[at])) ++at;
    trace.add_page(page, meaning.kind());
  }
}

Trace read_references(const std::string& text, bool has_words, const Selection& selection) {
  std::string line = text;
  for (const char end : {'\n', '\r'}) std::ranges::replace(line, end, ' ');
  Fields pages;
  try {
    if (!pages.split_words(line)) throw InputError("a quote is never closed");
    TraceBuilder builder(selection);
    Trace trace = builder.build([&] { add_references(pages, has_words, builder); });
    trace.name = text;
    trace.format = "text";
    const std::string doubt = builder.has_numbers() ? "" : doubt_about_names(pages, has_words);
    if (!doubt.empty()) trace.report.warnings.push_back(doubt);
    return trace;
  } catch (const InputError& error) {
    const bool needs_space = std::ranges::any_of(pages, has_word_attached);
    throw InputError(std::string("--refs: ") + error.what() +
                     (needs_space ? "; put a space before a word, as in \"1 w 2 hate\"" : ""));
  }
}

}  // namespace poolbench
