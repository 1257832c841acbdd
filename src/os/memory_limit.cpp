#include "os/machine.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "base/words.hpp"
#include "poolbench/types.hpp"

namespace poolbench {
namespace {

// "max", like a missing file, is no limit.
std::uint64_t limit_in_cgroup(const std::filesystem::path& folder) {
  std::uint64_t least = kNever;
  std::uint64_t bytes = 0;
  for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
    if (std::ifstream(folder / name) >> bytes) least = std::min(least, bytes);
  }
  // Version 1 also tells the limit of ancestors that a container cannot see.
  std::ifstream statistics(folder / "memory.stat");
  for (std::string name; statistics >> name >> bytes;) {
    if (name == "hierarchical_memory_limit") least = std::min(least, bytes);
  }
  return least;
}

// Every ancestor's limit binds too. In a container the top folder may be the group itself.
std::uint64_t limit_along(std::filesystem::path folder, const std::filesystem::path& group) {
  std::uint64_t least = limit_in_cgroup(folder);
  for (const std::filesystem::path& step : group.relative_path()) {
    if (step == "..") return kNever;  // the group is outside what is mounted
    least = std::min(least, limit_in_cgroup(folder /= step));
  }
  return least;
}

std::uint64_t cgroup_limit() {
  std::uint64_t least = kNever;
  std::ifstream groups("/proc/self/cgroup");
  // "4:memory:/a/b" in version 1, and "0::/a/b" in version 2.
  for (std::string number, controllers, group; std::getline(groups, number, ':') &&
                                               std::getline(groups, controllers, ':') &&
                                               std::getline(groups, group);) {
    if (controllers.empty()) {
      least = std::min({least, limit_along("/sys/fs/cgroup", group),
                        limit_along("/sys/fs/cgroup/unified", group)});
    } else if (std::ranges::count(split(controllers, ','), "memory") != 0) {
      least = std::min(least, limit_along("/sys/fs/cgroup/memory", group));
    }
  }
  return least;
}

// Pages of files are left out, since the kernel can drop them.
std::uint64_t own_resident_bytes() {
  std::uint64_t mapped = 0;
  std::uint64_t resident = 0;
  std::uint64_t shared = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident >> shared;
  return (resident - shared) * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace

MemoryLimit resident_limit() {
  const std::uint64_t limit = cgroup_limit();
  if (limit < physical_memory()) return {limit, own_resident_bytes(), "the cgroup's limit"};
  return {physical_memory(), own_resident_bytes(), "the machine's total"};
}

MemoryLimit allocation_limit() {
  rlimit addresses{RLIM_INFINITY, RLIM_INFINITY};
  rlimit data = addresses;
  getrlimit(RLIMIT_AS, &addresses);
  getrlimit(RLIMIT_DATA, &data);
  return {std::min(addresses.rlim_cur, data.rlim_cur), own_resident_bytes(), "the ulimit"};
}

}  // namespace poolbench
