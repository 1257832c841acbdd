#include "record/sqlite/free_page_watch.hpp"

#include <algorithm>
#include <utility>

#include "record/sqlite/sqlite_format.hpp"

namespace poolbench {

void FreePageWatch::fetched(std::uint32_t page, std::span<const std::byte> bytes, bool was_held) {
  const std::uint32_t next_trunk = std::exchange(next_trunk_, 0);
  fetched_trunk_ = 0;
  if (page == 1) header_ = bytes;
  if (page == 1 && !was_held) return;
  look_at_size();
  if (page == sqlite_format::number_at(header_, sqlite_format::kFirstTrunkAt) ||
      page == next_trunk) {
    fetched_trunk_ = page;
    owners_.freed(page);
    if (was_held) look_at_trunk(bytes);
  }
}

void FreePageWatch::was_read(std::uint32_t page, std::span<const std::byte> bytes) {
  if (bytes.data() == header_.data() && page == 1) look_at_size();
  if (page == std::exchange(fetched_trunk_, 0)) look_at_trunk(bytes);
}

void FreePageWatch::look_at_size() {
  const std::uint32_t count = sqlite_format::number_at(header_, sqlite_format::kPageCountAt);
  if (count < page_count_) owners_.freed_after(count);
  page_count_ = count;
}

void FreePageWatch::look_at_trunk(std::span<const std::byte> bytes) {
  using namespace sqlite_format;
  fetched_trunk_ = 0;
  next_trunk_ = number_at(bytes, kNextTrunkAt);
  const std::size_t leaves =
      std::min<std::size_t>(number_at(bytes, kLeafCountAt), (bytes.size() - kLeavesAt) / 4);
  for (std::size_t leaf = 0; leaf < leaves; ++leaf) {
    owners_.freed(number_at(bytes, kLeavesAt + 4 * leaf));
  }
}

}  // namespace poolbench
