#pragma once

#include <string>
#include <vector>

#include "trace/workload.hpp"

namespace poolbench {

inline Trace zipf_trace(const std::string& pages, const std::string& references) {
  return generate_trace("zipf:theta=0.9:pages=" + pages + ":refs=" + references, kDefaultSeed, {});
}

inline const Trace& policy_trace() {
  static const Trace trace = zipf_trace("1M", "4M");
  return trace;
}

inline std::vector<PageId> pages_of(const Trace& trace) {
  std::vector<PageId> pages;
  for_each_event(trace.events, [&](PageId page, EventKind /*kind*/) { pages.push_back(page); });
  return pages;
}

}  // namespace poolbench
