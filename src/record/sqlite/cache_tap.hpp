#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <exception>
#include <span>

namespace poolbench {

/// Listens to SQLite's own page cache, which goes on working as usual. SQLite has one set of cache
/// methods for the process, so make just one tap, which must outlive every other use of SQLite.
class CacheTap {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    /// A page of some cache is about to be fetched, so SQLite has finished with the last fetch.
    virtual void before_fetch() = 0;
    /// SQLite references the page. Unless the cache held it, its bytes are yet to be read or made.
    /// The bytes stay in place while SQLite uses the page.
    virtual void fetched(std::uint32_t page, std::span<const std::byte> bytes, bool was_held) = 0;
    /// SQLite found the page cached without referencing it, and may go on to change it.
    virtual void looked_up(std::uint32_t page, std::span<const std::byte> bytes) = 0;
    /// Auto-vacuum gave a page another number, which is not a reference.
    virtual void moved(std::uint32_t from, std::uint32_t to) = 0;
  };

  CacheTap();
  CacheTap(const CacheTap&) = delete;
  CacheTap& operator=(const CacheTap&) = delete;
  ~CacheTap();

  /// Reports on the newest cache, which right after a database is opened is that of its main file.
  /// Temporary tables and indexes get caches of their own later.
  void follow_newest_cache(Listener& listener);
  void stop_following() { followed_ = nullptr; }
  [[nodiscard]] std::size_t page_size() const { return page_size_; }
  /// The pages that the cache may hold, as SQLite has worked them out.
  [[nodiscard]] std::uint64_t frames() const { return frames_; }
  /// Throws if a reference may have been missed.
  void throw_if_failed() const;

 private:
  sqlite3_pcache_page* fetch(sqlite3_pcache* cache, std::uint32_t page, int creates);
  void rekeyed(std::uint32_t from, std::uint32_t to);
  template <class Call>
  void report(Call call) noexcept;

  sqlite3_pcache_methods2 inner_{};
  const sqlite3_pcache* newest_ = nullptr;
  std::size_t newest_page_size_ = 0;
  const sqlite3_pcache* followed_ = nullptr;
  std::size_t page_size_ = 0;
  std::uint64_t frames_ = 0;
  Listener* listener_ = nullptr;
  bool is_swapping_ = false;
  std::exception_ptr failure_;
};

}  // namespace poolbench
