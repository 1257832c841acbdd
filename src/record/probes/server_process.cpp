#include "record/probes/server_process.hpp"

#include <elf.h>
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <fstream>

#include "base/words.hpp"
#include "poolbench/error.hpp"
#include "record/postgres/caller.hpp"

namespace poolbench::postgres {
namespace {

// The last of a process's ids is the one in its own namespace.
bool knows_itself_as(const std::string& folder, std::int64_t pid) {
  std::ifstream status(folder + "/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("NSpid:")) return line.ends_with("\t" + std::to_string(pid));
  }
  return false;
}

// As root, since /proc may hide other users' processes.
Words folders_of(std::int64_t pid) {
  const AsRoot root;
  Words folders;
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    if (knows_itself_as(entry.path(), pid)) folders.push_back(entry.path());
  }
  return folders;
}

File opened_as_root(const std::string& path) {
  const AsRoot root;
  return File::open(path, O_RDONLY);
}

std::uint64_t entry_point_in_memory(const std::string& folder) {
  std::array<Elf64_auxv_t, 64> entries{};
  opened_as_root(folder + "/auxv").read_at(0, std::as_writable_bytes(std::span(entries)));
  for (const Elf64_auxv_t& entry : entries) {
    if (entry.a_type == AT_ENTRY) return entry.a_un.a_val;
  }
  throw IoError(folder + "/auxv names no entry point");
}

}  // namespace

void fail_build(const std::string& problem) {
  throw InputError("this build of PostgreSQL cannot be recorded: " + problem +
                   "; use Debian's packages, or build it without link-time optimisation");
}

ServerProcess::ServerProcess(const std::string& folder, Executable executable)
    : executable_(std::move(executable)), memory_(opened_as_root(folder + "/mem")) {
  displacement_ = entry_point_in_memory(folder) - executable_.entry_point();
}

ServerProcess ServerProcess::find(std::int64_t pid, std::int64_t start_time) {
  std::string obstacle;
  for (const std::string& folder : folders_of(pid)) {
    try {
      // Nothing of another program's memory is opened.
      Executable executable(opened_as_root(folder + "/exe"));
      if (!executable.find("PgStartTime")) continue;
      ServerProcess process(folder, std::move(executable));
      if (process.read<std::int64_t>("PgStartTime") == start_time) return process;
    } catch (const Error& error) {
      obstacle = std::string(" (") + error.what() + ")";
    }
  }
  throw InputError("the server is not among the processes that can be seen from here" + obstacle +
                   "; run this on the server's own machine, and outside any container");
}

Executable::Symbol ServerProcess::locate(const std::string& name) const {
  const std::optional<Executable::Symbol> symbol = executable_.find(name);
  if (!symbol) fail_build("it does not export " + name);
  return {symbol->address + displacement_, symbol->size};
}

}  // namespace poolbench::postgres
