#pragma once

#include <string>
#include <vector>

#include "pool/catalog.hpp"
#include "sources/workloads/workload.hpp"

namespace poolbench {

inline Trace zipf_trace(const std::string& pages, const std::string& references) {
  return generate_trace("zipf:theta=0.9:pages=" + pages + ":refs=" + references, kDefaultSeed, {});
}

inline const Trace& policy_trace() {
  static const Trace trace = zipf_trace("1M", "4M");
  return trace;
}

inline constexpr std::uint32_t kPolicyFrames = 100'000;

/// The events are those of policy_trace().
inline Counters replay_in_a_pool(const PolicyChoice& policy, const Events& events) {
  const auto pool = make_simulator(policy, {kPolicyFrames, policy_trace().distinct_pages()});
  ChunkReader reader;
  for (std::size_t chunk = 0; chunk < events.chunks(); ++chunk) {
    pool->replay(reader.read(events, chunk));
  }
  return pool->counters();
}

inline std::vector<PageId> pages_of(const Trace& trace) {
  std::vector<PageId> pages;
  for_each_event(trace.events, [&](PageId page, EventKind /*kind*/) { pages.push_back(page); });
  return pages;
}

}  // namespace poolbench
