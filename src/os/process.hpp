// The one way to start a process. The caller must have no other thread, since this forks.
#pragma once

#include <unistd.h>

#include <cstdint>
#include <functional>
#include <string>

#include "base/words.hpp"

namespace poolbench {

struct ProcessEnding {
  int signal = 0;  ///< that killed it, or 0 if it exited
  int exit_status = 0;

  /// "exited with status 2", "died of signal 11 (Segmentation fault)"
  [[nodiscard]] std::string text() const;
};

/// A child process, which is stopped if it still runs when this ends. Throws Error.
class Process {
 public:
  enum class Owner : std::uint8_t {
    kProgram,  ///< a helper of ours: it is killed to stop it, and dies with its parent
    kUser,     ///< a user's command: it starts with default signals, and is only sent SIGTERM
  };

  /// Calls `work` in a copy of this process, which then exits with status 0, or 1 if that threw.
  explicit Process(const std::function<void()>& work) {
    start(work, Owner::kProgram, fork_for_work);
  }
  /// Calls `prepare` in a copy of this process, which then becomes the command, found on PATH.
  Process(Words command, Owner owner, const std::function<void()>& prepare);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() { stop(); }

  /// Makes a copy that is to go on running this program. An embedded interpreter wraps it.
  static inline pid_t (*fork_for_work)() = fork;

  /// The errno for which the command could not be run, or 0.
  [[nodiscard]] int start_error() const { return start_error_; }
  /// Does not wait.
  bool has_ended();
  const ProcessEnding& wait();
  void stop();
  /// All zero until one of the calls above has seen the end.
  [[nodiscard]] const ProcessEnding& ending() const { return ending_; }

 private:
  void start(const std::function<void()>& work, Owner owner, pid_t (*copy)());
  void collect(int options);

  pid_t id_ = 0;  // 0 once it has ended
  Owner owner_ = Owner::kProgram;
  int start_error_ = 0;
  ProcessEnding ending_;
};

/// From here on, a descendant whose parent ends stays a descendant of this process.
void adopt_orphans();
/// Those that still run.
std::vector<pid_t> descendants();

struct ProgramAnswer {
  ProcessEnding ending;
  std::string output;
  /// The last line of its standard error, or why it could not be run, or "no answer".
  std::string complaint;
};

/// Runs a helper program on that standard input, to its end. `purpose` is for messages about its
/// temporary files, and `prepare` is as for a Process.
ProgramAnswer ask_program(
    const Words& command, std::string_view input, const std::string& purpose,
    const std::function<void()>& prepare = [] {});

}  // namespace poolbench
