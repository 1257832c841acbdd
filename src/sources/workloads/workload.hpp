// A workload is one file in src/sources/workloads/, which registers itself.
#pragma once

#include <functional>
#include <string>

#include "base/registry.hpp"
#include "poolbench/toolkit/random.hpp"
#include "sources/bytes/byte_source.hpp"
#include "trace/trace_builder.hpp"

namespace poolbench {

struct Reference {
  std::uint64_t page;
  bool is_hated = false;
};
/// Nothing else draws from the generator's Random, so it may draw numbers in advance.
using Generator = std::function<Reference(Random&)>;

struct WorkloadEntry {
  static constexpr const char* kKind = "workload";

  Description description;
  /// Throws InputError for values that clash.
  std::function<Generator(const Arguments&)> make;
  bool gives_hints = false;
};
using Workloads = Registry<WorkloadEntry>;

/// Adds the parameters that every workload has: refs, seed and writes.
bool add_workload(WorkloadEntry entry);

/// A parameter that counts pages.
Parameter population(std::string name, double initial, std::string help);

/// `seed` is used if the spec sets none. Throws InputError for a bad spec.
Trace generate_trace(const std::string& spec, std::uint64_t seed, const Selection& selection,
                     const ReadListener& listener = {});

}  // namespace poolbench
