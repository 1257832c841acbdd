#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "record/probes/executable.hpp"

namespace poolbench::postgres {

/// A backend on this machine, whose program and memory can be read.
class ServerProcess {
 public:
  /// The backend that knows itself as `pid`, which in a container is not what this machine calls
  /// it, and whose cluster started at `start_time`. Throws InputError if there is none.
  static ServerProcess find(std::int64_t pid, std::int64_t start_time);

  [[nodiscard]] const Executable& executable() const { return executable_; }
  /// Where it is in the backend's memory. Throws InputError if it is not exported.
  [[nodiscard]] Executable::Symbol locate(const std::string& name) const;

  template <class Value>
  [[nodiscard]] Value read(const std::string& variable) const {
    Value value{};
    memory_.read_at(locate(variable).address, std::as_writable_bytes(std::span(&value, 1)));
    return value;
  }

 private:
  ServerProcess(const std::string& folder, Executable executable);

  Executable executable_;
  File memory_;
  std::uint64_t displacement_ = 0;
};

/// Throws InputError: this build of the server cannot be recorded, since `problem`.
[[noreturn]] void fail_build(const std::string& problem);

}  // namespace poolbench::postgres
