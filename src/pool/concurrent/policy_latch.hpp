#pragma once

#include <chrono>
#include <cstdint>
#include <exception>

#include "base/mutex.hpp"

namespace poolbench::detail {

using Clock = std::chrono::steady_clock;

inline std::uint64_t nanoseconds_since(Clock::time_point start) {
  return static_cast<std::uint64_t>(std::chrono::nanoseconds(Clock::now() - start).count());
}

/// A mutex that adds up how long threads wait for it.
class PolicyLatch : public Mutex {
 public:
  void lock() FOR_CLANG(acquire_capability()) {
    if (try_lock()) return;
    const Clock::time_point start = Clock::now();
    while (!try_lock()) {
      if (nanoseconds_since(start) < kLongestSpinNs) continue;
      Mutex::lock();
      break;
    }
    waited_ns_ += nanoseconds_since(start);
  }

  /// Does the work without the latch, takes the latch again, and gives what the work threw.
  template <class Work>
  std::exception_ptr outside(Work work) REQUIRES(this) {
    std::exception_ptr failure;
    unlock();
    try {
      work();
    } catch (...) {
      failure = std::current_exception();
    }
    lock();
    return failure;
  }
  [[nodiscard]] std::uint64_t waited_ns() const REQUIRES(this) { return waited_ns_; }

 private:
  // A holder that is running is soon done, and to sleep and be woken costs more than this.
  static constexpr std::uint64_t kLongestSpinNs = 5000;

  std::uint64_t waited_ns_ GUARDED_BY(this) = 0;
};

}  // namespace poolbench::detail
