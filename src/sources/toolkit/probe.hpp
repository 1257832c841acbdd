// Looking at the start of a file without reading it, and the lines that hold no event.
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
  // Only for text, which ends here with a whole line.
  Words lines{};     ///< the first that skip_if_empty() would keep
  Words comments{};  ///< those above the first of the lines
  mutable std::optional<KeyShape> cached_key_shape{};

  /// Worked out at the first call only, since that takes several sorts and five formats ask.
  [[nodiscard]] KeyShape key_shape() const;

  /// Whether the test holds for at least half of the lines, so that a bad one gets its own error.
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

// Tells from a file's first pages, as they are written, what sort of thing they are.

/// Long keys, of which some may happen to be all digits.
bool are_hashes(const Words& pages);
bool are_mostly_names(const Words& pages);

/// Byte addresses in hex. Unlike hashes they crowd together, which may be asked for as proof.
bool are_addresses(const Words& pages, bool must_crowd);

/// The same in decimal, where only their alignment tells them from pages.
bool are_decimal_addresses(const Words& pages);

}  // namespace poolbench
