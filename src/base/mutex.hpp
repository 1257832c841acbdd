// The standard mutex, with the annotations by which clang checks what each one guards
// (-Wthread-safety). Clang looks at a lambda as if no mutex were held, so waits are loops.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

#ifdef __clang__
#define FOR_CLANG(attribute) __attribute__((attribute))
#else
#define FOR_CLANG(attribute)
#endif
#define GUARDED_BY(mutex) FOR_CLANG(guarded_by(mutex))
#define REQUIRES(mutex) FOR_CLANG(requires_capability(mutex))

namespace poolbench {

class FOR_CLANG(capability("mutex")) Mutex {
 public:
  void lock() FOR_CLANG(acquire_capability()) { native_.lock(); }
  bool try_lock() FOR_CLANG(try_acquire_capability(true)) { return native_.try_lock(); }
  void unlock() FOR_CLANG(release_capability()) { native_.unlock(); }

  /// Lets the mutex go until the condition is notified. It may also return for no reason.
  void wait(std::condition_variable& condition) REQUIRES(this) {
    std::unique_lock held(native_, std::adopt_lock);
    condition.wait(held);
    held.release();
  }
  void wait(std::condition_variable& condition, std::chrono::milliseconds longest) REQUIRES(this) {
    std::unique_lock held(native_, std::adopt_lock);
    condition.wait_for(held, longest);
    held.release();
  }

 private:
  std::mutex native_;
};

/// Holds a Mutex, or a kind of one, until the end of the scope.
template <class AnyMutex>
class FOR_CLANG(scoped_lockable) Lock {
 public:
  explicit Lock(AnyMutex& mutex) FOR_CLANG(acquire_capability(mutex)) : mutex_(mutex) {
    mutex.lock();
  }
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock() FOR_CLANG(release_capability()) { mutex_.unlock(); }

 private:
  AnyMutex& mutex_;
};

}  // namespace poolbench
