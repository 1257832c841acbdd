// Parses many decimal digits at once, for the fast paths. The text must have ByteBuffer::kSlack
// bytes on either side.
#pragma once

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

#include "base/eight_bytes.hpp"

namespace poolbench {

/// How many digits the word begins with, from 0 to 8.
inline unsigned leading_digits(TextWord text) {
  const TextWord values = text ^ each_byte('0');
  const TextWord above_nine = ((values & each_byte(0x7f)) + each_byte(0x76)) | values;
  return static_cast<unsigned>(std::countr_zero(above_nine & each_byte(0x80))) / 8;
}

/// The value of the first `count` digits (0 to 8). It joins them into pairs, fours, then all eight.
inline std::uint64_t value_of_digits(TextWord text, unsigned count) {
  TextWord values = (text & each_byte(0x0f)) << (32 - 4 * count) << (32 - 4 * count);
  values = (values * (1 + (10U << 8U)) >> 8U) & 0x00ff00ff00ff00ff;
  values = (values * (1 + (100U << 16U)) >> 16U) & 0x0000ffff0000ffff;
  return values * (1 + (TextWord{10000} << 32U)) >> 32U;
}

struct Decimal {
  std::uint64_t value = 0;
  unsigned digits = 0;  ///< 0 if there are none, or too many for 64 bits
};

/// The number that the text begins with. Only 24 digits are read, so more may follow.
[[gnu::always_inline]] inline Decimal leading_decimal(const char* text) {
  static constexpr std::array<std::uint32_t, 9> kPowers{
      1, 10, 100, 1000, 10'000, 100'000, 1'000'000, 10'000'000, 100'000'000};
  const unsigned first = leading_digits(word_at(text));
  std::uint64_t value = value_of_digits(word_at(text), first);
  if (first != 8) return {value, first};
  const unsigned second = leading_digits(word_at(text + 8));
  value = value * kPowers[second] + value_of_digits(word_at(text + 8), second);
  if (second != 8) return {value, 8 + second};
  const unsigned third = leading_digits(word_at(text + 16));
  const bool overflows =
      __builtin_mul_overflow(value, kPowers[third], &value) ||
      __builtin_add_overflow(value, value_of_digits(word_at(text + 16), third), &value);
  return {value, overflows ? 0 : 16 + third};
}

/// Sets two values if both texts are 1 to 16 digits, and says whether it did. Without SSE2 it never
/// does.
[[gnu::always_inline]] inline bool read_short_decimals([[maybe_unused]] std::string_view first,
                                                       [[maybe_unused]] std::string_view second,
                                                       [[maybe_unused]] std::uint64_t* values) {
#ifdef __SSE2__
  constexpr std::size_t kBytes = sizeof(__m128i);
  const auto load = [](const char* at) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
  };
  const auto digits_of = [&](std::string_view text) {
    return (load(text.data() + text.size() - kBytes) ^ _mm_set1_epi8('0')) &
           load(mask_of_last(text.size()));
  };
  const auto fours_of = [](__m128i digits) {
    const __m128i pairs = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(1 + (10 << 8))), 8);
    return _mm_madd_epi16(pairs, _mm_set1_epi32(100 + (1 << 16)));
  };
  if (((first.size() - 1) | (second.size() - 1)) >= kBytes) return false;
  const __m128i one = digits_of(first);
  const __m128i other = digits_of(second);
  if (_mm_movemask_epi8(_mm_adds_epu8(_mm_max_epu8(one, other), _mm_set1_epi8(0x76))) != 0) {
    return false;
  }
  const __m128i eights = _mm_madd_epi16(_mm_packs_epi32(fours_of(one), fours_of(other)),
                                        _mm_set1_epi32(10'000 + (1 << 16)));
  _mm_storeu_si128(reinterpret_cast<__m128i*>(values),
                   _mm_mul_epu32(eights, _mm_set1_epi32(100'000'000)) + _mm_srli_epi64(eights, 32));
  return true;
#else
  return false;
#endif
}

}  // namespace poolbench
