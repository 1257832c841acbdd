#include "sources/delimited/text_events.hpp"

#include <array>
#include <bit>

#include "sources/bytes/decimal.hpp"

namespace poolbench {
namespace {

// The words that may follow a page's number, in a perfect hash table keyed by their text.
class Endings {
 public:
  struct Entry {
    TextWord text = '\n';  // marks an empty slot, since no ending holds a newline
    EventKind kind;
  };

  constexpr Endings() {
    constexpr EventKind kRead;
    constexpr EventKind kWrite(Action::kReference, true);
    add("", kRead);
    add(" r", kRead);
    add(" w", kWrite);
    add(" love", kRead);
    add(" hate", kRead.with(Hint::kHate));
    add(" w hate", kWrite.with(Hint::kHate));
  }
  [[nodiscard]] constexpr const Entry& candidate(TextWord text) const {
    return entries_[slot(text)];
  }

 private:
  static constexpr std::size_t slot(TextWord text) { return (text * 0x9e3779b97f4a7c15U) >> 57U; }
  constexpr void add(std::string_view ending, EventKind kind) {
    TextWord text = 0;
    for (std::size_t at = 0; at < ending.size(); ++at) text |= TextWord(ending[at]) << (8 * at);
    for (const TextWord each : {text, text | TextWord{'\r'} << (8 * ending.size())}) {
      if (entries_[slot(each)].text != Entry().text) throw "two endings share a slot";
      entries_[slot(each)] = {each, kind};
    }
  }

  std::array<Entry, 128> entries_{};
};
constexpr Endings kEndings;

unsigned bytes_before_newline(TextWord text) {
  return static_cast<unsigned>(std::countr_zero(bytes_equal_to(text, '\n'))) / 8;
}

}  // namespace

void read_plain_lines(Input& input, TraceBuilder& trace) {
  const std::string_view text = input.bytes().peek();
  const char* line = text.data();
  const char* const end = line + (text.rfind('\n') + 1);
  std::uint64_t lines = input.line_number();
  while (line < end) {
    const auto [page, digits] = leading_decimal(line);
    if (digits == 0) break;
    TextWord ending = word_at(line + digits);
    const unsigned length = bytes_before_newline(ending);
    if (length != 8) [[likely]] {
      ending &= (TextWord{1} << (8 * length)) - 1;
    }
    const Endings::Entry& known = kEndings.candidate(ending);
    if (known.text != ending || line[digits + length] != '\n' ||
        static_cast<unsigned>(std::bit_width(ending) + 7) / 8 != length) {
      break;
    }
    line += digits + length + 1;
    ++lines;
    trace.add(page, known.kind);
  }
  input.bytes().consume(static_cast<std::size_t>(line - text.data()));
  input.set_line_number(lines);
}

}  // namespace poolbench
