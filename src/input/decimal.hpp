// Decimal digits for the fast paths, eight at once as the bytes of one word. Text must have
// ByteBuffer::kSlack bytes after it.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "base/eight_bytes.hpp"

namespace poolbench {

/// From 0 to 8.
inline unsigned leading_digits(TextWord text) {
  const TextWord values = text ^ each_byte('0');
  const TextWord above_nine = ((values & each_byte(0x7f)) + each_byte(0x76)) | values;
  return static_cast<unsigned>(std::countr_zero(above_nine & each_byte(0x80))) / 8;
}

/// Joins neighbouring digits into pairs, fours, then all eight. `count` is from 0 to 8.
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

/// The number that the text begins with. More digits may follow the 24th.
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

}  // namespace poolbench
