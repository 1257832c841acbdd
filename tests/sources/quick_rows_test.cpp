#include "sources/delimited/quick_rows.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <string>

#include "poolbench/toolkit/random.hpp"
#include "sources/bytes/byte_source.hpp"
#include "sources/bytes/decimal.hpp"
#include "sources/delimited/label_memory.hpp"

namespace poolbench::test {
namespace {

using SplitLine = std::vector<std::string>;

// Empty if the line is not simple.
SplitLine fields_by_a_loop(std::string_view line, char separator) {
  SplitLine fields(1);
  for (const char letter : line) {
    if (letter == separator || (separator == ' ' && letter == '\t')) {
      fields.emplace_back();
    } else {
      fields.back() += letter;
    }
  }
  const bool needs_care = std::ranges::any_of(fields, [&](const std::string& field) {
    return std::ranges::count(field, '"') % 2 != 0 || field.find('\r') != std::string::npos ||
           (field.empty() && separator == ' ');
  });
  return needs_care || line.size() >= QuickRows::kLongestLine ? SplitLine() : fields;
}

// Of any bytes but those that give a line its shape.
std::string random_field(Random& random, char separator, std::size_t length) {
  const std::string shaping{separator, separator == ' ' ? '\t' : separator, '"', '\r', '\n'};
  std::string field;
  while (field.size() < length) {
    const auto letter = static_cast<char>(random.below(256));
    if (shaping.find(letter) == std::string::npos) field += letter;
  }
  return field;
}

std::string random_line(Random& random, char separator, std::size_t width, std::size_t usual) {
  constexpr std::string_view kOdd = ",; \t\"\r\xac\x8a";
  std::string line;
  const std::size_t longest_field = random.chance(0.02) ? 900 : usual;
  for (std::size_t field = 0; field < width; ++field) {
    if (field != 0) line += separator;
    const std::string_view quote = random.chance(0.2) ? "\"" : "";
    line.append(quote)
        .append(random_field(random, separator, 1 + random.below(longest_field)))
        .append(quote);
  }
  if (random.chance(0.1))
    line.insert(random.below(line.size()), 1, kOdd[random.below(kOdd.size())]);
  return line;
}

TEST(QuickRows, WithAnyInstructionsTheyAreWhatALoopOverTheBytesFinds) {
  Random random(kDefaultSeed);
  ASSERT_EQ(usable_instructions().back(), Instructions::kPortable);
  std::size_t rows_compared = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    const char separator = ",; \t"[random.below(4)];
    const std::size_t width = 1 + random.below(6);
    const bool may_be_wider = random.chance(0.5);
    const std::size_t usual = random.chance(0.5) ? 40 : 3;  // short lines share their marks
    const double share_of_crlf = random.chance(0.5) ? 0.3 : 0;
    std::vector<std::string> lines;
    std::vector<std::size_t> starts{0};
    std::string text;
    for (std::size_t left = 1 + random.below(20); left != 0; --left) {
      const std::size_t fields = random.chance(0.05) ? 1 + random.below(30) : width;
      lines.push_back(random_line(random, separator, fields, usual));
      text += lines.back() + (random.chance(share_of_crlf) ? "\r\n" : "\n");
      starts.push_back(text.size());
    }
    text.append(ByteBuffer::kSlack, separator);
    const std::size_t most = 1 + random.below(30);
    std::size_t simple = 0;
    for (; simple < std::min(most, lines.size()); ++simple) {
      const std::size_t fields = fields_by_a_loop(lines[simple], separator).size();
      if (fields < width || (fields > width && !may_be_wider)) break;
    }
    for (const Instructions instructions : usable_instructions()) {
      QuickRows rows(separator, width, may_be_wider, instructions);
      ASSERT_EQ(rows.split({text.data(), starts.back()}, most), simple) << text;
      ASSERT_EQ(rows.bytes_in(simple), starts[simple]) << text;
      for (std::size_t row = 0; row < simple; ++row, ++rows_compared) {
        ASSERT_EQ(rows[row].line(), lines[row]);
        const SplitLine fields = fields_by_a_loop(lines[row], separator);
        for (std::size_t at = 0; at < width; ++at) ASSERT_EQ(rows[row][at], fields[at]);
      }
    }
  }
  EXPECT_GT(rows_compared, 12000U);
}

#ifdef __SSE2__
TEST(ShortDecimals, BothAreUpTo16DigitsAndNothingElse) {
  Random random(kDefaultSeed);
  const auto is_short_decimal = [](std::string_view text) {
    return !text.empty() && text.size() <= 16 &&
           text.find_first_not_of("0123456789") == std::string_view::npos;
  };
  for (int trial = 0; trial < 40'000; ++trial) {
    std::string around(4 * ByteBuffer::kSlack, ' ');
    for (char& letter : around) {
      letter = static_cast<char>(random.chance(0.05) ? random.below(256) : '0' + random.below(10));
    }
    const std::string_view first(&around[ByteBuffer::kSlack], random.below(19));
    const std::string_view second(&around[2 * ByteBuffer::kSlack], random.below(19));
    const bool are_read = is_short_decimal(first) && is_short_decimal(second);
    std::array<std::uint64_t, 2> values{};
    ASSERT_EQ(read_short_decimals(first, second, values.data()), are_read)
        << first << " " << second;
    ASSERT_EQ(values[0], are_read ? std::stoull(std::string(first)) : 0);
    ASSERT_EQ(values[1], are_read ? std::stoull(std::string(second)) : 0);
  }
}
#endif

// The labels share long starts, and are more than it keeps.
TEST(LabelMemory, ItMayForgetALabelButNeverMistakesIt) {
  Random random(kDefaultSeed);
  LabelMemory memory;
  std::map<std::string, std::uint64_t> meanings;
  std::size_t recalled = 0;
  std::size_t forgotten = 0;
  for (int trial = 0; trial < 100'000; ++trial) {
    const auto tag = static_cast<std::uint32_t>(random.below(trial % 2 == 0 ? 2 : 300));
    std::string name = std::to_string(tag);
    auto label = LabelMemory::Prefix::kEmpty;
    for (int part = 0; part < 2; ++part) {
      const std::string field(random.below(35), random.chance(0.5) ? 'x' : '\0');
      const std::string text = field + "," + std::string(16, static_cast<char>(trial));
      label = memory.extended(label, {text.data(), field.size()}, tag);
      name += "," + field;
    }
    const auto [entry, is_new] = meanings.try_emplace(name, meanings.size());
    if (memory.meaning(label).is_known) {
      ASSERT_EQ(memory.meaning(label).first_key, entry->second);
      ++recalled;
    } else {
      ASSERT_TRUE(is_new || meanings.size() > 20'000);
      forgotten += is_new ? 0 : 1;
      memory.learn(label, entry->second, {});
    }
  }
  EXPECT_GT(recalled, 30'000U);
  EXPECT_GT(forgotten, 0U);
}

}  // namespace
}  // namespace poolbench::test
