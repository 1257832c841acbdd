#include "record/sqlite/cache_tap.hpp"

#include "poolbench/error.hpp"
#include "record/sqlite/sqlite_format.hpp"

namespace poolbench {
namespace {

CacheTap* installed_tap = nullptr;  // the cache's methods take no context

}  // namespace

CacheTap::CacheTap() {
  sqlite3_config(SQLITE_CONFIG_GETPCACHE2, &inner_);
  sqlite3_pcache_methods2 outer = inner_;
  outer.xCreate = [](int page_size, int extra_size, int is_purgeable) {
    sqlite3_pcache* cache = installed_tap->inner_.xCreate(page_size, extra_size, is_purgeable);
    installed_tap->newest_ = cache;
    installed_tap->newest_page_size_ = page_size;
    return cache;
  };
  outer.xCachesize = [](sqlite3_pcache* cache, int pages) {
    if (cache == installed_tap->followed_) installed_tap->frames_ = pages;
    installed_tap->inner_.xCachesize(cache, pages);
  };
  outer.xFetch = [](sqlite3_pcache* cache, unsigned key, int creates) {
    return installed_tap->fetch(cache, key, creates);
  };
  outer.xRekey = [](sqlite3_pcache* cache, sqlite3_pcache_page* page, unsigned from, unsigned to) {
    installed_tap->inner_.xRekey(cache, page, from, to);
    if (cache == installed_tap->followed_) installed_tap->rekeyed(from, to);
  };
  outer.xDestroy = [](sqlite3_pcache* cache) {
    if (cache == installed_tap->followed_) installed_tap->followed_ = nullptr;
    installed_tap->inner_.xDestroy(cache);
  };
  installed_tap = this;
  if (sqlite3_config(SQLITE_CONFIG_PCACHE2, &outer) != SQLITE_OK ||
      sqlite3_initialize() != SQLITE_OK) {
    throw Error("cannot wrap SQLite's page cache");
  }
}

CacheTap::~CacheTap() {
  sqlite3_shutdown();
  sqlite3_config(SQLITE_CONFIG_PCACHE2, &inner_);
  installed_tap = nullptr;
}

void CacheTap::follow_newest_cache(Listener& listener) {
  followed_ = newest_;
  page_size_ = newest_page_size_;
  listener_ = &listener;
}

void CacheTap::throw_if_failed() const {
  if (failure_) std::rethrow_exception(failure_);
  if (followed_ == nullptr) throw Error("SQLite replaced the database's page cache");
}

// No exception may pass through SQLite.
template <class Call>
void CacheTap::report(Call call) noexcept try {
  call();
} catch (...) {
  failure_ = std::current_exception();
}

sqlite3_pcache_page* CacheTap::fetch(sqlite3_pcache* cache, std::uint32_t page, int creates) {
  if (followed_ != nullptr) listener_->before_fetch();
  if (cache != followed_) return inner_.xFetch(cache, page, creates);
  sqlite3_pcache_page* held = inner_.xFetch(cache, page, 0);
  sqlite3_pcache_page* found = held != nullptr ? held : inner_.xFetch(cache, page, creates);
  if (found == nullptr) return nullptr;  // a failed lookup, or SQLite will make room and retry
  const std::span bytes(static_cast<const std::byte*>(found->pBuf), page_size_);
  report([&] {
    creates != 0 ? listener_->fetched(page, bytes, held != nullptr)
                 : listener_->looked_up(page, bytes);
  });
  return found;
}

// A B-tree sorts sibling pages by swapping their numbers, by way of the lock page's unused number.
// Such a swap keeps the pages in their tree, so it is not reported as a move.
void CacheTap::rekeyed(std::uint32_t from, std::uint32_t to) {
  const std::uint32_t unused = sqlite_format::lock_page(page_size_);
  if (to == unused) is_swapping_ = true;
  if (!is_swapping_) report([&] { listener_->moved(from, to); });
  if (from == unused) is_swapping_ = false;
}

}  // namespace poolbench
