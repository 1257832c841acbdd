#pragma once

#include <cstdint>
#include <span>

#include "record/sqlite/page_owners.hpp"

namespace poolbench {

/// Tells PageOwners of each free page before SQLite uses it again. SQLite cannot take a page from
/// the free list without fetching the trunk that lists it, and it keeps the file's size in page 1.
class FreePageWatch {
 public:
  explicit FreePageWatch(PageOwners& owners) : owners_(owners) {}

  void fetched(std::uint32_t page, std::span<const std::byte> bytes, bool was_held);
  void was_read(std::uint32_t page, std::span<const std::byte> bytes);

 private:
  void look_at_size();
  void look_at_trunk(std::span<const std::byte> bytes);

  PageOwners& owners_;
  std::span<const std::byte> header_;  // page 1, which stays in place while others are fetched
  std::uint32_t page_count_ = 0;
  std::uint32_t fetched_trunk_ = 0;  // these two are 0 unless the last fetch was of a trunk
  std::uint32_t next_trunk_ = 0;
};

}  // namespace poolbench
