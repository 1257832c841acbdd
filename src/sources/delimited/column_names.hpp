// What a column's name says about it.
#pragma once

#include <string>
#include <string_view>

#include "sources/delimited/row_layout.hpp"

namespace poolbench {

/// A column's name without case, spaces or punctuation, so that "Page ID" equals "page_id".
std::string column_key(std::string_view name);

/// The role of a name that leaves no doubt; otherwise kIgnored.
Role role_named(std::string_view name);

/// The bytes in one unit of an offset or a size: 1, or 1,024 for "size_kb".
std::uint64_t unit_named(std::string_view name);

/// What the words in a name suggest, where role_named() gives it no role.
enum class NameHint : std::uint8_t {
  kNone,
  kHarmless,  ///< a time, a thread, a latency
  kKey,       ///< an object's key: one page, whatever the object's size
  kPage,
  kOffset,
  kSector,
  kSize,
  kUnits,  ///< a size in blocks or sectors
  kEnd,
  kCount,
  kVolume,
  kKind,  ///< a "type" or "mode", which may or may not be the operation
  kOperation,
  kWriteFlag,
  kReadFlag,
};
NameHint hint_of(std::string_view name);

}  // namespace poolbench
