#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

#include "tests/support/memory_storage.hpp"

namespace poolbench::test {

/// Pages of two equal numbers, which are read and written apart, so that a torn page shows. It
/// takes no lock, and so adds no ordering that could hide a race from TSan.
class ConcurrentStorage final : public Storage {
 public:
  explicit ConcurrentStorage(std::uint32_t pages, std::uint32_t room = 0)
      : first_pages_(pages), values_(pages + room), users_(pages + room) {}

  [[nodiscard]] std::size_t page_size() const override { return 2 * sizeof(std::uint64_t); }
  [[nodiscard]] std::uint64_t page_count() const override { return first_pages_; }

  void read(PageId page, std::span<std::byte> buffer) override {
    const Use use(*this, page);
    const std::uint64_t value = values_.at(index(page));
    set_stamp(buffer.data(), ~value);
    before_read(page);
    set_halves(buffer, value);
    reads.fetch_add(1, std::memory_order_relaxed);
  }
  void write(PageId page, std::span<const std::byte> buffer) override {
    const Use use(*this, page);
    const std::uint64_t value = stamp_of(buffer.data());
    before_write(page);
    if (!is_whole(buffer) || value != stamp_of(buffer.data())) ++faults;
    values_.at(index(page)) = value;
    writes.fetch_add(1, std::memory_order_relaxed);
  }
  void sync() override { before_sync(); }

  static void set_halves(std::span<std::byte> page, std::uint64_t value) {
    set_stamp(page.data(), value);
    set_stamp(page.data() + sizeof value, value);
  }
  static bool is_whole(std::span<const std::byte> page) {
    return stamp_of(page.data()) == stamp_of(page.data() + sizeof(std::uint64_t));
  }
  [[nodiscard]] std::uint64_t value(PageId page) const { return values_.at(index(page)); }

  // These may wait, or throw.
  std::function<void(PageId)> before_read = [](PageId) {};
  std::function<void(PageId)> before_write = [](PageId) {};
  std::function<void()> before_sync = [] {};

  std::atomic<std::uint64_t> reads = 0;
  std::atomic<std::uint64_t> writes = 0;
  std::atomic<std::uint64_t> faults = 0;  ///< torn writes, and two calls at once for one page

 private:
  class Use {
   public:
    Use(ConcurrentStorage& storage, PageId page) : users_(storage.users_.at(index(page))) {
      if (users_.fetch_add(1, std::memory_order_relaxed) != 0) ++storage.faults;
    }
    ~Use() { users_.fetch_sub(1, std::memory_order_relaxed); }

   private:
    std::atomic<int>& users_;
  };

  std::uint32_t first_pages_;
  std::vector<std::uint64_t> values_;
  std::vector<std::atomic<int>> users_;
};

/// Holds threads in the middle of an I/O.
class Turnstile {
 public:
  void pass() {
    std::unique_lock lock(mutex_);
    has_arrival_ = true;
    changed_.notify_all();
    changed_.wait(lock, [&] { return is_open_; });
  }
  void await_arrival() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return has_arrival_; });
  }
  void open() {
    const std::lock_guard lock(mutex_);
    is_open_ = true;
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  bool has_arrival_ = false;
  bool is_open_ = false;
};

}  // namespace poolbench::test
