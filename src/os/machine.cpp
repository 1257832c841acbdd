#include "os/machine.hpp"

#include <sys/utsname.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "base/words.hpp"

namespace poolbench {
namespace {

// The next processor of /proc/cpuinfo. ARM and RISC-V have no name there, or one that many models
// share, and tell their model by numbers.
std::string next_processor(std::istream& about) {
  static const Words kNames{"model name", "cpu model", "cpu", "uarch"};
  static const Words kNumbers{"cpu implementer", "cpu part", "cpu variant", "cpu revision",
                              "mvendorid",       "marchid",  "mimpid"};
  Words facts;
  for (std::string line; std::getline(about, line) && !trim(line).empty();) {
    const std::size_t colon = line.find(':');
    if (colon == std::string::npos) continue;
    const std::string key(trim(std::string_view(line).substr(0, colon)));
    const std::string value(trim(std::string_view(line).substr(colon + 1)));
    if (std::ranges::count(kNames, lower(key)) != 0) facts.push_back(value);
    if (std::ranges::count(kNumbers, lower(key)) != 0) facts.push_back(join({key, value}, " "));
  }
  return join(facts);
}

}  // namespace

std::string processor_name() {
  std::set<std::string> kinds;  // big and little cores differ
  for (std::ifstream about("/proc/cpuinfo"); about;) kinds.insert(next_processor(about));
  kinds.erase("");
  if (!kinds.empty()) return join(Words(kinds.begin(), kinds.end()), " + ");
  utsname system{};
  uname(&system);
  return system.machine;
}

std::string kernel_name() {
  utsname system{};
  uname(&system);
  return system.sysname + std::string(" ") + system.release;
}

std::uint64_t physical_memory() {
  return static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) *
         static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace poolbench
