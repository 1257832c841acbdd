#include "os/threads.hpp"

#include <sched.h>

#include <algorithm>
#include <system_error>

namespace poolbench {

std::uint32_t usable_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1U, std::thread::hardware_concurrency());
}

std::jthread try_on_another_core(std::function<void()> work) try {
  return usable_cores() > 1 ? std::jthread(std::move(work)) : std::jthread();
} catch (const std::system_error&) {
  return {};
}

SideTask::SideTask(const std::function<void()>& work, bool is_worth_a_thread) {
  const auto attempt = [this, work] {
    try {
      work();
    } catch (...) {
      failure_ = std::current_exception();
    }
  };
  if (is_worth_a_thread) thread_ = try_on_another_core(attempt);
  if (!thread_.joinable()) attempt();
}

void SideTask::finish() {
  if (thread_.joinable()) thread_.join();
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace poolbench
