#pragma once

#include "tests/support/memory_storage.hpp"

namespace poolbench::test {

/// A MemoryStorage that fails on demand. A failed read leaves rubbish in the buffer.
class FaultyStorage final : public Storage {
 public:
  explicit FaultyStorage(std::uint32_t pages) : memory(pages) {}

  [[nodiscard]] std::size_t page_size() const override { return memory.page_size(); }
  [[nodiscard]] std::uint64_t page_count() const override { return memory.page_count(); }
  void read(PageId page, std::span<std::byte> buffer) override {
    std::ranges::fill(buffer, std::byte{0xee});
    if (fails_reads) throw IoError("read");
    memory.read(page, buffer);
  }
  void write(PageId page, std::span<const std::byte> buffer) override {
    if (fails_writes) throw IoError("write");
    memory.write(page, buffer);
  }
  void sync() override {
    if (fails_syncs) throw IoError("sync");
    memory.sync();
  }

  MemoryStorage memory;
  bool fails_reads = false;
  bool fails_writes = false;
  bool fails_syncs = false;
};

}  // namespace poolbench::test
