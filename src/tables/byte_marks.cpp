#include "tables/byte_marks.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "base/eight_bytes.hpp"

namespace poolbench {
namespace {

// The top bit of each byte that equals the letter.
ByteMarks mark_by_words(const char* bytes, char separator, char other_separator) {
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

std::uint64_t bits_of_either(__m128i bytes, char one, char other) {
  return static_cast<std::uint32_t>(_mm_movemask_epi8(_mm_or_si128(
      _mm_cmpeq_epi8(bytes, _mm_set1_epi8(one)), _mm_cmpeq_epi8(bytes, _mm_set1_epi8(other)))));
}

ByteMarks mark_by_sse2(const char* bytes, char separator, char other_separator) {
  ByteMarks marks;
  for (unsigned at = 0; at < ByteMarks::kBytes; at += sizeof(__m128i)) {
    const __m128i part = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes + at));
    marks.separators |= bits_of_either(part, separator, other_separator) << at;
    marks.line_ends |= bits_of_either(part, '\n', '\r') << at;
    marks.quotes |= bits_of_either(part, '"', '"') << at;
  }
  return marks;
}

[[gnu::target("avx2")]] std::uint64_t bits_of_either(__m256i bytes, char one, char other) {
  return static_cast<std::uint32_t>(
      _mm256_movemask_epi8(_mm256_or_si256(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(one)),
                                           _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(other)))));
}

[[gnu::target("avx2")]] ByteMarks mark_by_avx2(const char* bytes, char separator,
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

}  // namespace

std::vector<ByteMarker> byte_markers() {
  std::vector<ByteMarker> markers;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) markers.push_back({"avx2", mark_by_avx2});
  markers.push_back({"sse2", mark_by_sse2});
#endif
  markers.push_back({"portable", mark_by_words});
  return markers;
}

}  // namespace poolbench
