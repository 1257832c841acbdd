// Helpers for the fast paths, which look at eight bytes of text at once, as one 64-bit word.
#pragma once

#include <cstdint>
#include <cstring>

namespace poolbench {

using TextWord = std::uint64_t;

constexpr TextWord each_byte(std::uint8_t byte) { return TextWord{0x0101010101010101} * byte; }

inline TextWord word_at(const void* bytes) {
  TextWord word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

/// A word with the top bit set in each byte where `word` holds the letter.
inline TextWord bytes_equal_to(TextWord word, char letter) {
  const TextWord others = word ^ each_byte(static_cast<std::uint8_t>(letter));
  return ~(((others & each_byte(0x7f)) + each_byte(0x7f)) | others) & each_byte(0x80);
}

alignas(64) inline constexpr TextWord kMaskWindow[]{0, 0, UINT64_MAX, UINT64_MAX, 0, 0};

/// These point to a 16-byte mask, in which the first or the last `count` bytes (0 to 16) are set.
inline const char* mask_of_first(std::size_t count) {
  return reinterpret_cast<const char*>(kMaskWindow) + (32 - count);
}
inline const char* mask_of_last(std::size_t count) {
  return reinterpret_cast<const char*>(kMaskWindow) + count;
}

}  // namespace poolbench
