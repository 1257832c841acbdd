// Eight bytes at once, as one word.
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

/// The top bit of each such byte.
inline TextWord bytes_equal_to(TextWord word, char letter) {
  const TextWord others = word ^ each_byte(static_cast<std::uint8_t>(letter));
  return ~(((others & each_byte(0x7f)) + each_byte(0x7f)) | others) & each_byte(0x80);
}

}  // namespace poolbench
