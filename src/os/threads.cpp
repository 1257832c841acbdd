#include "os/threads.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <system_error>

namespace poolbench {
namespace {

// Linux may leave a new thread on its maker's core for milliseconds. This moves it once, and then
// lets it run anywhere again. A failure costs only speed.
void move_off_this_core(std::jthread& thread) {
  cpu_set_t usable;
  const int own = sched_getcpu();
  if (own < 0 || sched_getaffinity(0, sizeof usable, &usable) != 0) return;
  cpu_set_t others = usable;
  CPU_CLR(own, &others);
  pthread_setaffinity_np(thread.native_handle(), sizeof others, &others);
  pthread_setaffinity_np(thread.native_handle(), sizeof usable, &usable);
}

}  // namespace

std::uint32_t usable_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1U, std::thread::hardware_concurrency());
}

std::jthread try_on_another_core(std::function<void()> work) try {
  if (usable_cores() < 2) return {};
  std::jthread thread(std::move(work));
  move_off_this_core(thread);
  return thread;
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
