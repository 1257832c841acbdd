#pragma once

#include <memory>
#include <span>
#include <string>
#include <utility>

#include "poolbench/detail/pool_interface.hpp"
#include "poolbench/error.hpp"
#include "poolbench/storage.hpp"

namespace poolbench {

/// Holds one pin, and gives it back when it is destroyed. It must not outlive its pool.
class [[nodiscard]] PageGuard {
 public:
  PageGuard() = default;
  PageGuard(const PageGuard&) = delete;
  PageGuard& operator=(const PageGuard&) = delete;
  PageGuard(PageGuard&& other) noexcept : pin_(std::exchange(other.pin_, {})) {}
  PageGuard& operator=(PageGuard&& other) noexcept {
    const PageGuard previous(std::exchange(pin_, std::exchange(other.pin_, {})));
    return *this;
  }
  /// A policy that fails here ends the program; call release() first to catch that.
  ~PageGuard() { release(); }

  explicit operator bool() const { return pin_.pool != nullptr; }
  [[nodiscard]] PageId page() const { return pin_.page; }
  [[nodiscard]] std::span<const std::byte> bytes() const { return pin_.bytes; }
  /// The page becomes dirty when the guard is released: a flush before that may not write it.
  std::span<std::byte> mutable_bytes() {
    pin_.dirty = true;
    return pin_.bytes;
  }
  void set_hint(Hint hint) { pin_.hint = hint; }

  /// Unpins now, and leaves the guard empty.
  void release() {
    if (pin_.pool == nullptr) return;
    pin_.bytes = {};
    std::exchange(pin_.pool, nullptr)
        ->unpin(std::exchange(pin_.page, kNoPage), pin_.dirty, pin_.hint);
  }

 private:
  friend class BufferPool;
  struct Pin {
    detail::PoolInterface* pool = nullptr;
    std::span<std::byte> bytes;
    PageId page = kNoPage;
    Hint hint = Hint::kLove;
    bool dirty = false;
  };
  explicit PageGuard(const Pin& pin) : pin_(pin) {}

  Pin pin_;
};

struct PoolOptions {
  std::uint32_t frames = 1024;
  std::string policy = "lru";  ///< a spec, such as "lru-k:k=3"
  PageTableKind page_table = PageTableKind::kFlat;
  std::uint64_t seed = kDefaultSeed;
};

/// Keeps pages of a Storage in a fixed number of frames. One thread at a time may use it.
///
/// After an IoError the pool is still usable: a page that could not be written stays resident and
/// dirty, and a failed read leaves its frame free. Destruction writes nothing: call flush_all().
class BufferPool {
 public:
  /// `storage` must outlive the pool. Throws InputError for bad options.
  explicit BufferPool(Storage& storage, const PoolOptions& options = {});

  /// Pins the page, reading it if need be. Throws PoolFullError if every frame is pinned.
  PageGuard fetch(PageId page, Hint hint = Hint::kLove) {
    return PageGuard({pool_.get(), pin(page, hint), page, hint});
  }
  /// Allocates the next page id: zeroed, pinned and dirty.
  PageGuard new_page();

  /// fetch() without a guard: the caller owes one unpin().
  std::span<std::byte> pin(PageId page, Hint hint = Hint::kLove) {
    if (index(page) >= page_count_) fail_past_end(page);
    return {pool_->pin(page, hint), page_size_};
  }
  /// A false `dirty` never makes a page clean. Throws PinError if the page is not pinned.
  void unpin(PageId page, bool dirty = false, Hint hint = Hint::kLove) {
    pool_->unpin(page, dirty, hint);
  }

  /// Writes the page if it is resident and dirty, and says whether it did. It does not sync.
  bool flush(PageId page) { return pool_->flush(page); }
  /// Writes every dirty page and syncs. Pages count as clean only once the sync has succeeded.
  void flush_all() { pool_->flush_all(); }
  /// Frees the page's frame without writing it, and says whether it was resident.
  /// Throws PinError if it is pinned.
  bool delete_page(PageId page) { return pool_->erase(page); }

  [[nodiscard]] bool is_resident(PageId page) const { return pool_->find(page) != nullptr; }
  [[nodiscard]] bool is_dirty(PageId page) const { return pool_->is_dirty(page); }
  [[nodiscard]] std::uint32_t pin_count(PageId page) const { return pool_->pin_count(page); }
  /// The pages in storage when the pool was made, plus the new ones.
  [[nodiscard]] std::uint32_t page_count() const { return page_count_; }
  [[nodiscard]] Counters counters() const { return pool_->counters(); }

 private:
  [[noreturn]] void fail_past_end(PageId page) const;

  std::size_t page_size_;
  std::uint32_t page_count_;
  std::unique_ptr<detail::PoolInterface> pool_;
};

/// Makes a shared library's policies available to every pool, for the life of the process.
/// Throws InputError. Call it before other threads make pools.
void load_plugin(const std::string& path);

}  // namespace poolbench
