#include "tables/byte_marks.hpp"

#include <gtest/gtest.h>

#include <array>
#include <string_view>

#include "poolbench/toolkit/random.hpp"

namespace poolbench::test {
namespace {

TEST(ByteMarkers, EachFindsWhatALoopOverTheBytesDoes) {
  constexpr std::string_view kLikely = ",;\t| \"\n\r";
  Random random(kDefaultSeed);
  ASSERT_STREQ(byte_markers().back().name, "portable");
  for (int trial = 0; trial < 5000; ++trial) {
    const char separator = kLikely[random.below(5)];
    const char other = kLikely[random.below(5)];
    std::array<char, 2 * ByteMarks::kBytes> text{};
    for (char& letter : text) {
      letter = random.chance(0.5) ? kLikely[random.below(kLikely.size())]
                                  : static_cast<char>(random.below(256));
    }
    const char* bytes = &text[random.below(ByteMarks::kBytes)];
    ByteMarks expected;
    for (std::size_t at = 0; at < ByteMarks::kBytes; ++at) {
      const std::uint64_t bit = std::uint64_t{1} << at;
      if (bytes[at] == separator || bytes[at] == other) expected.separators |= bit;
      if (bytes[at] == '\n' || bytes[at] == '\r') expected.line_ends |= bit;
      if (bytes[at] == '"') expected.quotes |= bit;
    }
    for (const ByteMarker& marker : byte_markers()) {
      ASSERT_TRUE(marker.mark(bytes, separator, other) == expected) << marker.name << " " << trial;
    }
  }
}

}  // namespace
}  // namespace poolbench::test
