#pragma once

#include <atomic>
#include <exception>
#include <memory>
#include <mutex>
#include <vector>

#include "os/shared_array.hpp"
#include "replay/cell.hpp"

namespace poolbench {

/// The disk engine's pages. Each carries its id, a version and a checksum.
///
/// It counts the real reads and writes, and follows what version each page should have, so that a
/// lost, torn or misplaced write is caught when the page is next read. Throws IoError.
/// Threads may use it at once, if they keep to the latches of the pages.
class DataFile final : public Storage {
 public:
  /// Really writes every page, since reads of a hole never reach the device.
  DataFile(const Settings& settings, std::uint32_t pages, std::size_t page_bytes);

  [[nodiscard]] std::size_t page_size() const override { return file_->page_size(); }
  [[nodiscard]] std::uint64_t page_count() const override { return versions_.size(); }
  void read(PageId page, std::span<std::byte> buffer) override;
  void write(PageId page, std::span<const std::byte> buffer) override;
  void sync() override { file_->sync(); }

  /// Checks the bytes that the pool gave for a page; the checksum only if they were just read.
  void verify(PageId page, const std::byte* bytes, bool was_read) const;
  /// Makes the bytes the page's next version.
  void modify(PageId page, std::byte* bytes);
  /// The page was deleted from the pool, and its unwritten changes with it.
  void discard_changes(PageId page);
  void verify_all_written() const;
  /// While no thread writes.
  void throw_if_a_write_failed() const;

  [[nodiscard]] bool is_direct() const { return file_->is_direct(); }
  [[nodiscard]] bool is_memory_backed() const { return is_memory_backed_; }
  [[nodiscard]] std::uint64_t reads() const { return reads_; }
  [[nodiscard]] std::uint64_t writes() const { return writes_; }

 private:
  struct Versions {
    std::uint32_t latest = 0;
    std::uint32_t written = 0;
  };
  void fill();
  void stamp(PageId page, std::byte* bytes) const;

  std::unique_ptr<FileStorage> file_;
  bool is_memory_backed_;
  SharedArray<Versions> versions_;  // since a forked cell leaves the file to the next
  std::atomic<std::uint64_t> reads_ = 0;
  std::atomic<std::uint64_t> writes_ = 0;
  std::once_flag first_failure_;
  std::exception_ptr write_failure_;
};

/// Before any disk cell runs: throws InputError if the data folder or the memory cannot serve,
/// and notes I/O that will not be direct, and work that will take over a minute.
/// Returns the settings with what it found out about the folder.
[[nodiscard]] Settings checked_for_disk(const std::vector<Cell>& cells, Settings settings);

}  // namespace poolbench
