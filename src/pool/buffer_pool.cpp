#include "poolbench/buffer_pool.hpp"

#include "pool/embedding.hpp"

namespace poolbench {

std::pair<PolicyChoice, PoolPlan> checked_plan(const Storage& storage, const PoolOptions& options) {
  const std::uint64_t pages = storage.page_count();
  if (pages > index(kNoPage)) throw InputError("the storage has more pages than 32 bits number");
  if (options.frames == 0 || options.frames > kMaxFrames) {
    throw InputError("a pool needs from 1 to " + std::to_string(kMaxFrames) + " frames");
  }
  add_linked_policies();
  const PolicyChoice policy = choose_policy(options.policy);
  if (policy.entry->description.reads_future) {
    throw InputError(in_quotes(options.policy) +
                     " reads the future, so it can only replay a trace");
  }
  return {policy,
          {.frames = options.frames,
           .pages = static_cast<std::uint32_t>(pages),
           .seed = options.seed,
           .page_table = options.page_table}};
}

void fail_past_end(PageId page, std::uint32_t page_count) {
  throw IoError("page " + std::to_string(index(page)) + " is past the end: there are " +
                std::to_string(page_count) + " pages");
}

BufferPool::BufferPool(Storage& storage, const PoolOptions& options)
    : page_size_(storage.page_size()) {
  const auto [policy, plan] = checked_plan(storage, options);
  page_count_ = plan.pages;
  pool_ = make_pool(policy, plan, storage);
}

PageGuard BufferPool::new_page() {
  const PageId page{page_count_};
  if (page == kNoPage) throw IoError("every page id is in use");
  std::byte* bytes = pool_->create(page);
  ++page_count_;
  return PageGuard({pool_.get(), {bytes, page_size_}, page, Hint::kLove, true});
}

void BufferPool::fail_past_end(PageId page) const { poolbench::fail_past_end(page, page_count_); }

}  // namespace poolbench
