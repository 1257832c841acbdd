// How a caller's options become a pool's, for both pools of the library.
#pragma once

#include "pool/catalog.hpp"
#include "poolbench/concurrent_pool.hpp"

namespace poolbench {

/// Throws InputError for bad options.
std::pair<PolicyChoice, PoolPlan> checked_plan(const Storage& storage, const PoolOptions& options);
[[noreturn]] void fail_past_end(PageId page, std::uint32_t page_count);

inline Latching latching_for(const PolicyEntry& policy, Latching wanted) {
  return wanted == Latching::kNone && !policy.only_counts_hits ? Latching::kBatched : wanted;
}

/// Adds the policies whose files are linked into this program, the first time that it is called.
/// Any thread may call it. Throws InputError, and then adds none.
void add_linked_policies();

}  // namespace poolbench
