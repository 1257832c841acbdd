// What a column's name says about it.
#pragma once

#include <string>
#include <string_view>

#include "sources/delimited/row_layout.hpp"

namespace poolbench {

/// A column's name without case, spaces or punctuation: "Page ID" and "page_id" are one.
std::string column_key(std::string_view name);

/// The role of a name that leaves no doubt; otherwise kIgnored.
Role role_named(std::string_view name);

/// The bytes in one unit of an offset or a size: 1, or 1,024 for "size_kb".
std::uint64_t unit_named(std::string_view name);

/// What the words of any other name suggest.
enum class NameHint : std::uint8_t {
  kNone,
  kHarmless,  ///< a time, a thread, a latency
  kKey,       ///< of an object, whatever its size
  kPage,
  kOffset,
  kSector,
  kSize,
  kUnits,  ///< a size in blocks or sectors
  kEnd,
  kCount,
  kVolume,
  kKind,  ///< of the operation, or of anything else
  kOperation,
  kWriteFlag,
  kReadFlag,
};
NameHint hint_of(std::string_view name);

}  // namespace poolbench
