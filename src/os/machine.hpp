#pragma once

#include <cstdint>
#include <string>

namespace poolbench {

std::string processor_name();
std::string kernel_name();
std::uint64_t physical_memory();

struct MemoryLimit {
  std::uint64_t bytes = 0;
  std::uint64_t used = 0;  ///< by this process, so far
  std::string source{};    ///< "the cgroup's limit"

  [[nodiscard]] std::uint64_t left() const { return bytes > used ? bytes - used : 0; }
};

/// The lesser of the machine's memory and its cgroups' limits. Files in memory count against it.
MemoryLimit resident_limit();
/// What ulimit lets the process allocate.
MemoryLimit allocation_limit();

}  // namespace poolbench
