// Finds the separators, line ends and quotes in delimited text, 64 bytes at a time. There are two
// separator characters, so that spaces and tabs can both count.
#pragma once

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include <cstddef>
#include <cstdint>

#include "base/eight_bytes.hpp"

namespace poolbench {

/// In each mask, bit i stands for byte i.
struct ByteMarks {
  static constexpr std::size_t kBytes = 64;

  std::uint64_t separators = 0;
  std::uint64_t line_ends = 0;  ///< LF and CR
  std::uint64_t quotes = 0;
};

inline ByteMarks mark_by_words(const char* bytes, char separator, char other_separator) {
  ByteMarks marks;
  for (unsigned at = 0; at < ByteMarks::kBytes; at += sizeof(TextWord)) {
    const TextWord word = word_at(bytes + at);
    const auto bits = [&](char one, char other) {
      constexpr TextWord kGatherTopBits = 0x0002040810204081;
      return (bytes_equal_to(word, one) | bytes_equal_to(word, other)) * kGatherTopBits >>
             56U << at;
    };
    marks.separators |= bits(separator, other_separator);
    marks.line_ends |= bits('\n', '\r');
    marks.quotes |= bits('"', '"');
  }
  return marks;
}

#ifdef __x86_64__

inline std::uint64_t bits_of_either(__m128i bytes, char one, char other) {
  return static_cast<std::uint32_t>(_mm_movemask_epi8(_mm_or_si128(
      _mm_cmpeq_epi8(bytes, _mm_set1_epi8(one)), _mm_cmpeq_epi8(bytes, _mm_set1_epi8(other)))));
}

inline ByteMarks mark_by_sse2(const char* bytes, char separator, char other_separator) {
  ByteMarks marks;
  for (unsigned at = 0; at < ByteMarks::kBytes; at += sizeof(__m128i)) {
    const __m128i part = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes + at));
    marks.separators |= bits_of_either(part, separator, other_separator) << at;
    marks.line_ends |= bits_of_either(part, '\n', '\r') << at;
    marks.quotes |= bits_of_either(part, '"', '"') << at;
  }
  return marks;
}

[[gnu::target("avx2")]] inline std::uint64_t bits_of_either(__m256i bytes, char one, char other) {
  return static_cast<std::uint32_t>(
      _mm256_movemask_epi8(_mm256_or_si256(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(one)),
                                           _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(other)))));
}

[[gnu::target("avx2")]] inline ByteMarks mark_by_avx2(const char* bytes, char separator,
                                                      char other_separator) {
  ByteMarks marks;
  for (unsigned at = 0; at < ByteMarks::kBytes; at += sizeof(__m256i)) {
    const __m256i part = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes + at));
    marks.separators |= bits_of_either(part, separator, other_separator) << at;
    marks.line_ends |= bits_of_either(part, '\n', '\r') << at;
    marks.quotes |= bits_of_either(part, '"', '"') << at;
  }
  return marks;
}

#endif

}  // namespace poolbench
