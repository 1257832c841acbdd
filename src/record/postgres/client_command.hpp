#pragma once

#include <sys/types.h>

#include <optional>
#include <string>

#include "base/words.hpp"

namespace poolbench::postgres {

/// The user's command, running. It is sent SIGTERM if it outlives this.
class ClientCommand {
 public:
  /// With `spares_output` it prints to standard error only. Throws InputError.
  ClientCommand(Words words, bool spares_output);
  ClientCommand(const ClientCommand&) = delete;
  ClientCommand& operator=(const ClientCommand&) = delete;
  ~ClientCommand();

  /// Does not wait.
  bool has_ended();
  /// "exited with status 2"; empty unless has_ended() has found that it failed.
  [[nodiscard]] std::string failure() const;

 private:
  pid_t pid_ = 0;
  std::optional<int> status_;
};

}  // namespace poolbench::postgres
