// The little that the recorder reads of SQLite's file format (sqlite.org/fileformat2.html).
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "base/file.hpp"

namespace poolbench::sqlite_format {

// Offsets in page 1.
inline constexpr std::size_t kReadVersionAt = 19;
inline constexpr std::size_t kPageCountAt = 28;
inline constexpr std::size_t kFirstTrunkAt = 32;

// Offsets in a trunk, which is a free page that lists other free pages.
inline constexpr std::size_t kNextTrunkAt = 0;
inline constexpr std::size_t kLeafCountAt = 4;
inline constexpr std::size_t kLeavesAt = 8;

/// This header comes before each page in a write-ahead log, and begins with the page's number.
inline constexpr std::size_t kLogFrameHeaderSize = 24;

inline std::uint32_t number_at(std::span<const std::byte> bytes, std::size_t at) {
  std::uint32_t number = 0;
  for (const std::byte each : bytes.subspan(at, 4)) {
    number = number << 8U | std::to_integer<std::uint32_t>(each);
  }
  return number;
}

/// The page at 1 GiB, which is never used.
inline std::uint32_t lock_page(std::size_t page_size) { return (1U << 30U) / page_size + 1; }

inline bool is_in_wal_mode(const File& database) {
  std::array<std::byte, 1> version{};
  database.read_at(kReadVersionAt, version);
  return version[0] == std::byte{2};
}

}  // namespace poolbench::sqlite_format
