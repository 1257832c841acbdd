// Replays in processes of their own, for policies in Python. Each then has a core and its own copy
// of every module's variables, and its crash or endless loop harms no other cell.
//
// The caller must have no other thread. A process dies with its parent, and its standard output
// goes to standard error.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <list>
#include <string>

#include "os/progress.hpp"

namespace poolbench {

/// Where a policy notes the time of the reference in hand, so that it is known after a crash.
std::atomic<std::uint64_t>& reference_in_hand();

class ForkedTasks {
 public:
  using Work = std::function<std::string()>;
  /// Returns what the work did, or throws what it threw. A crash is a PolicyError, and work that
  /// was stopped by an interrupt throws Interrupted.
  using Answer = std::function<std::string()>;
  using Ending = std::function<void(const Answer&)>;

  /// `progress` may be null. It follows reference_in_hand().
  ForkedTasks(std::size_t at_once, Progress* progress);
  /// Kills those that still run.
  ~ForkedTasks();

  /// Waits until another can start. Endings are called from here, start() and finish().
  void make_room() { wait_until_at_most(at_once_ - 1); }
  /// The parent keeps `work`, and so all that it owns, until the process has ended.
  void start(Work work, Ending ending);
  void finish() { wait_until_at_most(0); }

 private:
  class Task;
  void wait_until_at_most(std::size_t running);

  std::size_t at_once_;
  Progress* progress_;
  std::list<Task> running_;
};

/// One task, and its answer.
std::string call_forked(const ForkedTasks::Work& work);

}  // namespace poolbench
