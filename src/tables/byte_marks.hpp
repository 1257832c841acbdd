// Finds the bytes that give a table its shape, 64 at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace poolbench {

/// Bit i is for byte i.
struct ByteMarks {
  static constexpr std::size_t kBytes = 64;

  std::uint64_t separators = 0;
  std::uint64_t line_ends = 0;  ///< LF and CR
  std::uint64_t quotes = 0;

  bool operator==(const ByteMarks&) const = default;
};

struct ByteMarker {
  const char* name;
  /// Either of the two characters is a separator.
  ByteMarks (*mark)(const char* bytes, char separator, char other_separator);
};

/// Those that this processor can run, quickest first. The last needs no vector instructions.
std::vector<ByteMarker> byte_markers();

}  // namespace poolbench
