// Files of bare binary keys have no mark, so only their bytes can hint at how to read them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>

#include "sources/toolkit/probe.hpp"

namespace poolbench {

struct KeyShape {
  /// In bytes. 4 or 8 for keys; more for records that hold other fields too; 0 for noise.
  std::size_t width = 0;
  std::optional<bool> is_big_endian{};  ///< empty where the bytes do not tell
};

KeyShape key_shape_of(const Probe& probe);

inline std::uint64_t key_at(const char* bytes, std::size_t width, bool is_big_endian) {
  std::uint64_t key = 0;
  std::memcpy(&key, bytes, width);
  return is_big_endian ? __builtin_bswap64(key) >> (64 - 8 * width) : key;
}

}  // namespace poolbench
