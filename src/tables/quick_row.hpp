#pragma once

#include <array>
#include <bit>
#include <string_view>

#include "tables/byte_marks.hpp"

namespace poolbench {

/// Splits a line where Cells would, but leaves each cell as it is spelled, with any quotes and
/// spaces. It declines a line that is not that simple.
class QuickRow {
 public:
  explicit QuickRow(char separator)
      : mark_(byte_markers().front().mark),
        separator_(separator),
        other_separator_(separator == ' ' ? '\t' : separator) {}

  /// A newline must follow somewhere, and then ByteBuffer::kSlack bytes.
  [[gnu::always_inline]] bool split(const char* line) {
    line_ = line;
    std::uint32_t* next_start = &starts_[1];
    std::uint64_t follows_end = 1;
    std::uint64_t in_quotes = 0;  // all ones or none
    for (std::uint32_t base = 0; base < kLongestLine; base += ByteMarks::kBytes) {
      const ByteMarks marks = mark_(line + base, separator_, other_separator_);
      const std::uint64_t in_line = marks.line_ends ^ (marks.line_ends - 1);
      std::uint64_t ends = (marks.separators | marks.line_ends) & in_line;
      if (((marks.quotes & in_line) | in_quotes) != 0) {
        const std::uint64_t quoted = running_parity(marks.quotes) ^ in_quotes;
        if ((quoted & ends) != 0) return false;
        in_quotes = 0 - (quoted >> 63U);
      }
      if (separator_ == ' ' && (ends & (ends << 1U | follows_end)) != 0) return false;
      follows_end = ends >> 63U;
      for (; ends != 0; ends &= ends - 1) *next_start++ = base + std::countr_zero(ends) + 1;
      if (marks.line_ends == 0) continue;
      size_ = static_cast<std::size_t>(next_start - &starts_[1]);
      const char* end = line + next_start[-1] - 1;
      next_line_ = end + (*end == '\r' ? 2 : 1);
      return next_line_[-1] == '\n';
    }
    return false;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  /// Those cells, with the separators between them.
  [[nodiscard]] std::string_view cells(std::size_t first, std::size_t last) const {
    return {line_ + starts_[first], starts_[last + 1] - starts_[first] - 1};
  }
  std::string_view operator[](std::size_t at) const { return cells(at, at); }
  [[nodiscard]] std::string_view line() const { return cells(0, size_ - 1); }
  [[nodiscard]] const char* next_line() const { return next_line_; }

 private:
  static constexpr std::uint32_t kLongestLine = 1024;

  static std::uint64_t running_parity(std::uint64_t bits) {
    for (unsigned shift = 1; shift < 64; shift *= 2) bits ^= bits << shift;
    return bits;
  }

  decltype(ByteMarker::mark) mark_;
  char separator_;
  char other_separator_;
  const char* line_ = nullptr;
  const char* next_line_ = nullptr;
  std::size_t size_ = 0;
  std::array<std::uint32_t, kLongestLine + 1> starts_{};  // of each cell, and of one past the last
};

}  // namespace poolbench
