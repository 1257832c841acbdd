// A trace format is one file in src/formats/, which registers itself.
#pragma once

#include <algorithm>
#include <cstring>
#include <string>
#include <string_view>

#include "base/registry.hpp"
#include "trace/trace_builder.hpp"

namespace poolbench {

class TraceOutput;

struct ReadOptions {
  std::string format{};   ///< empty to detect it
  std::string columns{};  ///< as given to --columns
  Selection selection{};
};

/// The start of a file, for telling its format.
struct Probe {
  std::string name;  ///< in lower case, without a compression's extension
  std::string bytes;
  Words lines{};  ///< see peek_lines(); none unless the file is text

  /// Whether the test holds for at least half of the lines, so that a bad one gets its own error.
  template <class Test>
  [[nodiscard]] bool most_lines(Test test) const {
    const auto passed = static_cast<std::size_t>(std::count_if(lines.begin(), lines.end(), test));
    return passed != 0 && 2 * passed >= lines.size();
  }
};

/// The best fit is read, unless it is shared or only possible: then the user has to choose.
enum class Fit : std::uint8_t { kNo, kLastResort, kPossible, kLikely, kCertain, kDeclared };

struct FormatEntry {
  static constexpr const char* kKind = "format";

  Description description;
  Words extensions{};  ///< in lower case, for choosing the format to write
  bool is_binary = false;
  Fit (*fit)(const Probe&) = nullptr;
  /// Throws InputError with the cause alone.
  void (*read)(Input&, TraceBuilder&, const ReadOptions&) = nullptr;
  void (*write)(const Trace&, TraceOutput&) = nullptr;  ///< null for most formats
  bool writes_only_page_numbers = false;
};
using Formats = Registry<FormatEntry>;

inline constexpr std::uint64_t kSectorBytes = 512;
/// Written above named pages, which could otherwise pass for a table's header.
inline constexpr std::string_view kTextMark = "# poolbench text";

/// Throws InputError that names the file, the line or offset, and the cause.
Trace read_trace(Input& input, const ReadOptions& options);

/// The first lines that skip_if_empty() would keep. They stay unread.
Words peek_lines(Input& input);

/// Whether the line is blank, a comment or a table's border; if so, it is counted as skipped,
/// unless it is one of the trace's facts.
bool skip_if_empty(Input& input, std::string_view line, TraceBuilder& trace);

template <class Number>
Number little_endian(const char* bytes) {
  Number value{};
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

/// Calls visit(const char*) for each record, and refuses a last one that is cut short.
template <class Visit>
void for_each_record(Input& input, std::size_t size, Visit visit) {
  for (std::string_view bytes; !(bytes = input.bytes().peek(size)).empty();) {
    if (bytes.size() < size) {
      throw InputError("the last record is truncated: it has " + std::to_string(bytes.size()) +
                       " of " + std::to_string(size) + " bytes");
    }
    const std::size_t whole = bytes.size() / size * size;
    for (std::size_t at = 0; at < whole; at += size) visit(&bytes[at]);
    input.bytes().consume(whole);
  }
}

}  // namespace poolbench
