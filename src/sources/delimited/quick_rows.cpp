#include "sources/delimited/quick_rows.hpp"

#include <algorithm>
#include <bit>

#include "sources/bytes/byte_source.hpp"
#include "sources/delimited/byte_marks.hpp"

namespace poolbench {
namespace {

static_assert(ByteBuffer::kSlack >= ByteMarks::kBytes);

std::uint64_t running_parity(std::uint64_t bits) {
  for (unsigned shift = 1; shift < 64; shift *= 2) bits ^= bits << shift;
  return bits;
}

struct LineShape {
  std::size_t fields = 0;  // 0 if the line needs the careful path
  std::uint32_t end = 0;
};

// The lines not yet taken among 64 bytes that were marked, so that short ones share that work.
struct Window {
  std::uint32_t base = 0;
  std::uint64_t field_ends = 0;
  std::uint64_t line_ends = 0;

  // Takes the fields up to the next line end, or all if there is none.
  LineShape take_line(std::uint32_t* bounds) {
    std::uint64_t ends = field_ends & (line_ends ^ (line_ends - 1));
    field_ends ^= ends;
    LineShape shape{.end = base + std::countr_zero(line_ends)};
    for (; ends != 0; ends &= ends - 1) bounds[shape.fields++] = base + 1 + std::countr_zero(ends);
    line_ends &= line_ends - 1;
    return shape;
  }
};

// Splits the line that starts at `first`, and writes to `bounds` the offset just after each field's
// separator or line end. Leaves in `window` the lines after it that need no check.
template <auto kMark>
LineShape split_line(const char* text, std::uint32_t first, char separator, std::uint32_t* bounds,
                     Window& window) {
  std::size_t fields = 0;
  std::uint64_t follows_end = 1;
  std::uint64_t in_quotes = 0;  // all ones if a quote is open from the previous 64 bytes
  for (std::uint32_t base = first; base - first < QuickRows::kLongestLine;
       base += ByteMarks::kBytes) {
    const ByteMarks marks = kMark(text + base, separator, separator == ' ' ? '\t' : separator);
    const std::uint64_t ends = marks.separators | marks.line_ends;
    std::uint64_t faults = separator == ' ' ? ends & (ends << 1U | follows_end) : 0;
    if ((marks.quotes | in_quotes) != 0) [[unlikely]] {
      const std::uint64_t quoted = running_parity(marks.quotes) ^ in_quotes;
      faults |= quoted & ends;
      in_quotes = 0 - (quoted >> 63U);
    }
    if ((faults & (marks.line_ends ^ (marks.line_ends - 1))) != 0) return {};
    follows_end = ends >> 63U;
    window = {base, ends, marks.line_ends & ~faults & (faults - 1)};
    const LineShape part = window.take_line(bounds + fields);
    fields += part.fields;
    if (marks.line_ends != 0) return {fields, part.end};
  }
  return {};
}

}  // namespace

std::vector<Instructions> usable_instructions() {
  std::vector<Instructions> usable;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi")) {
    usable.push_back(Instructions::kAvx2);
  }
  usable.push_back(Instructions::kSse2);
#endif
  usable.push_back(Instructions::kPortable);
  return usable;
}

// bounds_ has spare room, since a line with too many fields writes on into the rows after its own.
QuickRows::QuickRows(char separator, std::size_t width, bool may_be_wider,
                     Instructions instructions)
    : separator_(separator),
      width_(width),
      may_be_wider_(may_be_wider),
      instructions_(instructions),
      stride_(QuickRow::kFirstField + std::min<std::size_t>(width, kLongestLine) + 1),
      bounds_((kMostRows + 1) * stride_ + kLongestLine) {}

template <auto kMark>
std::size_t QuickRows::split_with(std::string_view text, std::size_t most) {
  const char separator = separator_;
  const std::size_t width = width_;
  const std::size_t stride = stride_;
  std::uint32_t* row = bounds_.data();
  std::uint32_t next_line = 0;
  Window window;
  for (std::size_t rows = 0;; ++rows, row += stride) {
    std::uint32_t* const starts = row + QuickRow::kFirstField;
    starts[0] = next_line;
    if (rows == most || next_line == text.size()) return rows;
    const auto [fields, end] =
        window.line_ends != 0
            ? window.take_line(starts + 1)
            : split_line<kMark>(text.data(), next_line, separator, starts + 1, window);
    if (fields != width && (fields < width || !may_be_wider_)) return rows;
    next_line = row[QuickRow::kEnd] = end + 1;
    if (text[end] == '\r') {
      if (text[next_line++] != '\n') return rows;
      window = {};
    }
  }
}

#ifdef __x86_64__
[[gnu::target("avx2,bmi"), gnu::flatten]] std::size_t QuickRows::split_with_avx2(
    std::string_view text, std::size_t most) {
  return split_with<mark_by_avx2>(text, most);
}
#endif

std::size_t QuickRows::split(std::string_view text, std::size_t most) {
  text_ = text.data();
  most = std::min(most, kMostRows);
#ifdef __x86_64__
  if (instructions_ == Instructions::kAvx2) return split_with_avx2(text, most);
  if (instructions_ == Instructions::kSse2) return split_with<mark_by_sse2>(text, most);
#endif
  return split_with<mark_by_words>(text, most);
}

}  // namespace poolbench
