#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <thread>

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

}  // namespace poolbench
