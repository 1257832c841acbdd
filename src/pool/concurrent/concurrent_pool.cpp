#include "poolbench/concurrent_pool.hpp"

#include "pool/concurrent/cleaners.hpp"
#include "pool/embedding.hpp"

namespace poolbench {

void detail::release_page(SharedCore& core, const HeldPage& held) noexcept { core.release(held); }

ConcurrentPool::ConcurrentPool(Storage& storage, const PoolOptions& options,
                               const ConcurrentOptions& sharing)
    : page_size_(storage.page_size()) {
  const auto [policy, plan] = checked_plan(storage, options);
  if (sharing.cleaners > detail::Cleaners::kMost) {
    throw InputError("a pool has at most " + std::to_string(detail::Cleaners::kMost) + " cleaners");
  }
  core_ = std::make_unique<detail::SharedCore>(policy, plan, storage, sharing);
  cleaners_ = std::make_unique<detail::Cleaners>(*core_, sharing.cleaners);
}

ConcurrentPool::~ConcurrentPool() = default;

ReadGuard ConcurrentPool::read(PageId page, Hint hint) {
  return {*core_, core_->fetch({.page = page, .hint = hint}), page_size_};
}

WriteGuard ConcurrentPool::write(PageId page, Hint hint) {
  return {*core_, core_->fetch({.page = page, .is_write = true, .hint = hint}), page_size_};
}

WriteGuard ConcurrentPool::new_page() { return {*core_, core_->create(), page_size_}; }

bool ConcurrentPool::flush(PageId page) { return core_->flush(page); }
void ConcurrentPool::flush_all() { core_->flush_all(); }
bool ConcurrentPool::delete_page(PageId page) { return core_->erase(page); }
std::uint32_t ConcurrentPool::page_count() const { return core_->page_count(); }
Latching ConcurrentPool::latching() const { return core_->latching(); }
Counters ConcurrentPool::counters() const { return core_->counters(); }
LoadCounters ConcurrentPool::load_counters() const { return core_->load_counters(); }

}  // namespace poolbench
