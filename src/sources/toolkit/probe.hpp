// Looks at the start of a file without consuming it, to judge its format and how its pages are
// written. It also recognises the lines that hold no event.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "base/words.hpp"
#include "sources/bytes/input.hpp"
#include "trace/trace_builder.hpp"

namespace poolbench {

/// Written above named pages, which could otherwise pass for a CSV's header.
inline constexpr std::string_view kTextMark = "# poolbench text";

/// What the bytes of a binary file suggest about its keys. Files of bare keys have no magic number.
struct KeyShape {
  /// In bytes: 4 or 8 for bare keys, another size for records that hold more, and 0 for noise.
  std::size_t width = 0;
  std::optional<bool> is_big_endian{};  ///< empty where the bytes do not tell
};

struct Probe {
  std::string name;  ///< in lower case, without a compression's extension
  std::string bytes;
  bool is_whole_file = false;
  // Only probe_text() fills in these two. It also cuts `bytes` at the end of a line.
  Words lines{};     ///< the first lines that skip_if_empty() would keep
  Words comments{};  ///< the comments above the first of those lines
  mutable std::optional<KeyShape> cached_key_shape{};
  mutable std::optional<char> cached_separator{};  ///< for likely_separator()

  /// Worked out at the first call only, since that takes several sorts and five formats ask.
  [[nodiscard]] KeyShape key_shape() const;

  /// Whether at least half of the lines pass, so that a few bad lines do not hide the format.
  template <class Test>
  [[nodiscard]] bool most_lines(Test test) const {
    const auto passed = static_cast<std::size_t>(std::ranges::count_if(lines, test));
    return passed != 0 && 2 * passed >= lines.size();
  }
};

Probe probe_bytes(Input& input);
Probe probe_text(Input& input);

bool is_empty_line(std::string_view line);
/// Whether the line is blank, a comment or a border of rows; if so, it is counted as skipped,
/// unless it is one of the trace's facts.
bool skip_if_empty(Input& input, std::string_view line, TraceBuilder& trace);

/// Whether the pages are long keys, such as hashes, of which some may happen to be all digits.
bool are_hashes(const Words& pages);
bool are_mostly_names(const Words& pages);

/// Whether the pages are byte addresses in hex. With `must_crowd` they must also lie close
/// together, which hashes do not.
bool are_addresses(const Words& pages, bool must_crowd);

/// Whether it is written in binary digits, and is too long to be hex.
bool is_binary_address(std::string_view word);

/// Whether they are byte addresses in decimal, which only their alignment tells from page numbers.
bool are_decimal_addresses(const Words& pages);

}  // namespace poolbench
