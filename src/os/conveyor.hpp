#pragma once

#include <array>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <mutex>
#include <utility>

namespace poolbench {

/// Carries items from one thread to one other. Each call swaps its item for another, so a few
/// buffers go round, and none is copied.
template <class Item>
class Conveyor {
 public:
  /// Waits for room. False once it is closed.
  bool send(Item& item) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return is_closed_ || sent_ - received_ < items_.size(); });
    if (is_closed_) return false;
    std::swap(item, items_[sent_++ % items_.size()]);
    lock.unlock();
    changed_.notify_one();
    return true;
  }

  /// Waits for an item. False once it is closed and empty.
  bool receive(Item& item) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return is_closed_ || sent_ != received_; });
    if (sent_ == received_) return false;
    std::swap(item, items_[received_++ % items_.size()]);
    lock.unlock();
    changed_.notify_one();
    return true;
  }

  /// From either side.
  void close(const std::exception_ptr& failure = nullptr) {
    const std::lock_guard lock(mutex_);
    is_closed_ = true;
    if (failure) failure_ = failure;
    changed_.notify_one();
  }

  /// Throws what it was closed with, if anything.
  void throw_if_failed() {
    const std::lock_guard lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::array<Item, 3> items_{};
  std::size_t sent_ = 0;
  std::size_t received_ = 0;
  bool is_closed_ = false;
  std::exception_ptr failure_;
};

}  // namespace poolbench
