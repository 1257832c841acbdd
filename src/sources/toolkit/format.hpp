// A trace format is one file in src/sources/formats/, which registers itself.
#pragma once

#include <cstring>
#include <string>
#include <string_view>
#include <utility>

#include "base/registry.hpp"
#include "poolbench/description.hpp"
#include "sources/toolkit/probe.hpp"

namespace poolbench {

class TraceOutput;

// Blanks, which a suggested command has where the file does not tell. Left unfilled, they are
// refused.
inline constexpr std::string_view kBlankRole = "ROLE";
inline constexpr std::string_view kBlankWrites = "VALUES";

struct ReadOptions {
  std::string format{};   ///< empty to detect it
  std::string columns{};  ///< as given to --columns
  Selection selection{};
  std::string writes{};  ///< as given to --writes
  std::uint64_t skipped_lines = 0;
  bool takes_fast_paths = true;  ///< the fuzzer clears it, to compare fast and careful paths

  [[nodiscard]] bool has_blanks() const {
    return writes == kBlankWrites ||
           ("," + columns).find("," + std::string(kBlankRole) + "=") != std::string::npos;
  }
};

/// How well a file fits a format. The best is used, unless it ties or is only kPossible.
/// kNamed is for a file that spells out its format's name, and so outranks any shape.
enum class Fit : std::uint8_t { kNo, kLastResort, kPossible, kLikely, kCertain, kDeclared, kNamed };

/// When a refusal suggests this format, for a file that fits it at least as kPossible.
enum class Offered : std::uint8_t {
  kOnlyNamed,     ///< never tried as the remedy, since other CSVs have its shape
  kWhenUnsure,    ///< only if no format was detected
  kWhenPossible,  ///< always, but after --skip-lines has been tried
  kFirst,
};

struct FormatEntry {
  static constexpr const char* kKind = "format";

  Description description;
  Words extensions{};  ///< in lower case, for choosing the format to write
  bool is_binary = false;
  Fit (*fit)(const Probe&) = nullptr;
  /// Throws InputError with the cause alone.
  void (*read)(Input&, TraceBuilder&, const ReadOptions&) = nullptr;
  /// Takes the place of read() for a format whose file holds a finished trace.
  Trace (*load)(Input&) = nullptr;
  void (*write)(const Trace&, TraceOutput&) = nullptr;  ///< null for most formats
  bool writes_only_page_numbers = false;
  Offered offered = Offered::kOnlyNamed;
};
using Formats = Registry<FormatEntry>;

/// Thrown by a reader that would have to guess. `remedy` is its likeliest guess, or has blanks.
struct UnclearInput : InputError {
  UnclearInput(const std::string& cause, ReadOptions likeliest)
      : InputError(cause), remedy(std::move(likeliest)) {}
  ReadOptions remedy;
};

inline constexpr std::uint64_t kSectorBytes = 512;

template <class Number>
Number little_endian(const char* bytes) {
  Number value{};
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

inline std::uint64_t key_at(const char* bytes, std::size_t width, bool is_big_endian) {
  std::uint64_t key = 0;
  std::memcpy(&key, bytes, width);
  return is_big_endian ? __builtin_bswap64(key) >> (64 - 8 * width) : key;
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
