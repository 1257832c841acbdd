// What the values of an operation column mean.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "poolbench/error.hpp"
#include "sources/bytes/input.hpp"
#include "sources/delimited/event_words.hpp"

namespace poolbench {

/// The kind of file, which decides what some letters mean: F is a flush, or false.
enum class Vocabulary : std::uint8_t { kGeneral, kBlockDevice, kWriteFlag, kMemory };

enum class Meaning : std::uint8_t {
  kRead,
  kWrite,
  kNoData,  ///< a flush or a discard
  kOther,   ///< pin, delete and the text format's other words
};

std::optional<Meaning> meaning_of(std::string_view value, Vocabulary vocabulary);
/// Whether the value says read or write by itself, as "R", "WS" and "get" do and "1" does not.
bool is_operation_word(std::string_view value);
/// Whether the value holds a verb such as read or put, as "putChunk.Permanent" does.
bool has_operation_verb(std::string_view value);
/// The value for --writes that best fits these values; empty if none looks like a write.
std::string likely_writes(const Words& values);
/// Whether each value that `writes` does not name has a meaning of its own, or looks like a read.
bool explains_all(const std::string& writes, const Words& values, Vocabulary vocabulary);

struct UnknownOperation : InputError {
  explicit UnknownOperation(std::string_view unknown);
  std::string value;
};

/// Reads one file's operations, and reports what it took for reads and for writes.
class Operations {
 public:
  /// `writes` is as given to --writes. With it, every value that it does not name is a read.
  Operations(const std::string& writes, Vocabulary vocabulary, ReadReport& report);

  /// Adds the value to the event. False for a flush or a discard. Throws UnknownOperation.
  bool add(std::string_view value, EventWords& event);

 private:
  Meaning learn(std::string_view value);

  Words patterns_;
  Vocabulary vocabulary_;
  ReadReport& report_;
  std::vector<std::pair<std::string, Meaning>> learned_;
};

}  // namespace poolbench
