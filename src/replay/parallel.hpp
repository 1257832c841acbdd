#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <system_error>
#include <thread>
#include <vector>

namespace poolbench {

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
