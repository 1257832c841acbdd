#include "trace_file/plain_lines.hpp"

#include <array>
#include <bit>

#include "trace_file/format.hpp"

namespace poolbench {
namespace {

// Eight characters are handled at once, as the bytes of one word.
using Word = std::uint64_t;
constexpr Word each_byte(std::uint8_t byte) { return Word{0x0101010101010101} * byte; }

unsigned leading_digits(Word text) {
  const Word values = text ^ each_byte('0');
  const Word above_nine = ((values & each_byte(0x7f)) + each_byte(0x76)) | values;
  return static_cast<unsigned>(std::countr_zero(above_nine & each_byte(0x80))) / 8;
}

// Joins neighbouring digits into pairs, fours, then all eight. `count` is from 1 to 8.
std::uint64_t value_of_digits(Word text, unsigned count) {
  Word values = (text & each_byte(0x0f)) << (64 - 8 * count);
  values = (values * 10 + (values >> 8U)) & 0x00ff00ff00ff00ff;
  values = (values * 100 + (values >> 16U)) & 0x0000ffff0000ffff;
  return (values * 10000 + (values >> 32U)) & 0xffffffff;
}

// What may follow the number, found by a hash of its text without the newline.
class Endings {
 public:
  struct Entry {
    Word text = '\n';  // no ending holds one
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
  [[nodiscard]] constexpr const Entry& candidate(Word text) const { return entries_[slot(text)]; }

 private:
  static constexpr std::size_t slot(Word text) { return (text * 0x9e3779b97f4a7c15U) >> 57U; }
  constexpr void add(std::string_view ending, EventKind kind) {
    Word text = 0;
    for (std::size_t at = 0; at < ending.size(); ++at) text |= Word(ending[at]) << (8 * at);
    for (const Word each : {text, text | Word{'\r'} << (8 * ending.size())}) {
      if (entries_[slot(each)].text != Entry().text) throw "two endings share a slot";
      entries_[slot(each)] = {each, kind};
    }
  }

  std::array<Entry, 128> entries_{};
};
constexpr Endings kEndings;

unsigned bytes_before_newline(Word text) {
  const Word others = text ^ each_byte('\n');
  const Word zeros = (others - each_byte(1)) & ~others & each_byte(0x80);
  return static_cast<unsigned>(std::countr_zero(zeros)) / 8;
}

}  // namespace

void read_plain_lines(Input& input, TraceBuilder& trace) {
  constexpr unsigned kSafeDigits = 19;
  const std::string_view text = input.bytes().peek();
  const char* line = text.data();
  const char* const end = line + (text.rfind('\n') + 1);
  std::uint64_t lines = input.line_number();
  while (line < end) {
    const Word start = little_endian<Word>(line);
    unsigned digits = leading_digits(start);
    if (digits == 0) break;
    std::uint64_t page = value_of_digits(start, digits);
    if (digits == 8) [[unlikely]] {
      for (; digits < kSafeDigits && line[digits] >= '0' && line[digits] <= '9'; ++digits) {
        page = page * 10 + static_cast<std::uint64_t>(line[digits] - '0');
      }
    }
    Word ending = little_endian<Word>(line + digits);
    const unsigned length = bytes_before_newline(ending);
    if (length != 8) [[likely]] {
      ending &= (Word{1} << (8 * length)) - 1;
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
