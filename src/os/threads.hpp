#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <system_error>
#include <thread>
#include <vector>

namespace poolbench {

/// Those that this process may run on.
std::uint32_t usable_cores();

/// Starts the work, which must not throw, on a thread of its own. If there is only one core, or the
/// system gives no thread, the result is not joinable and the work is left to the caller.
std::jthread try_on_another_core(std::function<void()> work);

/// Work that runs beside the caller's if that is worth a thread, and there is one; otherwise at
/// once.
class SideTask {
 public:
  SideTask(const std::function<void()>& work, bool is_worth_a_thread);
  /// Waits for the work, and throws what it threw.
  void finish();

 private:
  std::exception_ptr failure_;
  std::jthread thread_;
};

/// Calls task(0) to task(tasks - 1), which must not throw.
template <class Task>
void run_in_parallel(std::size_t tasks, std::size_t threads, Task task) {
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t at = next++; at < tasks; at = next++) task(at);
  };
  std::vector<std::jthread> helpers;
  try {
    while (helpers.size() + 1 < std::min(threads, tasks)) helpers.emplace_back(work);
  } catch (const std::system_error&) {
    // The system has no more threads to give, and those that it gave will do.
  }
  work();
}

}  // namespace poolbench
