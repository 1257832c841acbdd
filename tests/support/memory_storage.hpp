#pragma once

#include <algorithm>
#include <cstring>
#include <vector>

#include "poolbench/error.hpp"
#include "poolbench/storage.hpp"

namespace poolbench::test {

/// A page's content in these tests: one number at its start.
inline std::uint64_t stamp_of(const std::byte* page) {
  std::uint64_t stamp = 0;
  std::memcpy(&stamp, page, sizeof stamp);
  return stamp;
}

inline void set_stamp(std::byte* page, std::uint64_t stamp) {
  std::memcpy(page, &stamp, sizeof stamp);
}

/// Pages that hold only a stamp, at first their own number plus 1.
class MemoryStorage final : public Storage {
 public:
  explicit MemoryStorage(std::uint32_t pages) {
    while (stamps.size() < pages) stamps.push_back(stamps.size() + 1);
    durable = stamps;
  }

  [[nodiscard]] std::size_t page_size() const override { return sizeof(std::uint64_t); }
  [[nodiscard]] std::uint64_t page_count() const override { return stamps.size(); }
  void read(PageId page, std::span<std::byte> buffer) override {
    if (index(page) >= stamps.size()) throw IoError("past the end");
    set_stamp(buffer.data(), stamps[index(page)]);
    ++reads;
  }
  void write(PageId page, std::span<const std::byte> buffer) override {
    stamps.resize(std::max<std::size_t>(stamps.size(), index(page) + 1));
    stamps[index(page)] = stamp_of(buffer.data());
    ++writes;
  }
  void sync() override { durable = stamps; }

  std::vector<std::uint64_t> stamps;
  std::vector<std::uint64_t> durable;  ///< as of the last sync
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;
};

}  // namespace poolbench::test
