#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>

namespace poolbench::detail {

using Clock = std::chrono::steady_clock;

inline std::uint64_t nanoseconds_since(Clock::time_point start) {
  return static_cast<std::uint64_t>(std::chrono::nanoseconds(Clock::now() - start).count());
}

/// A mutex that adds up how long threads wait for it.
class PolicyLatch {
 public:
  using Lock = std::unique_lock<std::mutex>;

  Lock take() {
    Lock lock(mutex_, std::defer_lock);
    retake(lock);
    return lock;
  }
  Lock try_take() { return {mutex_, std::try_to_lock}; }

  /// Does the work without the latch, and gives what it threw.
  template <class Work>
  std::exception_ptr outside(Lock& lock, Work work) {
    std::exception_ptr failure;
    lock.unlock();
    try {
      work();
    } catch (...) {
      failure = std::current_exception();
    }
    retake(lock);
    return failure;
  }

  /// The caller has the latch.
  [[nodiscard]] std::uint64_t waited_ns() const { return waited_ns_; }

 private:
  // A holder that is running is soon done, and to sleep and be woken costs more than this.
  static constexpr std::uint64_t kLongestSpinNs = 5000;

  void retake(Lock& lock) {
    if (lock.try_lock()) return;
    const Clock::time_point start = Clock::now();
    while (!lock.try_lock()) {
      if (nanoseconds_since(start) < kLongestSpinNs) continue;
      lock.lock();
      break;
    }
    waited_ns_ += nanoseconds_since(start);
  }

  std::mutex mutex_;
  std::uint64_t waited_ns_ = 0;
};

}  // namespace poolbench::detail
