#pragma once

#include <array>
#include <cstddef>
#include <exception>
#include <utility>

#include "base/mutex.hpp"

namespace poolbench {

/// Carries items from one thread to one other. Each call swaps its item for another, so a few
/// buffers go round, and none is copied.
template <class Item>
class Conveyor {
 public:
  /// Waits for room. False once it is closed.
  bool send(Item& item) {
    const Lock lock(mutex_);
    while (!is_closed_ && sent_ - received_ == items_.size()) mutex_.wait(changed_);
    if (is_closed_) return false;
    std::swap(item, items_[sent_++ % items_.size()]);
    changed_.notify_one();
    return true;
  }

  /// Waits for an item. False once it is closed and empty.
  bool receive(Item& item) {
    const Lock lock(mutex_);
    while (!is_closed_ && sent_ == received_) mutex_.wait(changed_);
    if (sent_ == received_) return false;
    std::swap(item, items_[received_++ % items_.size()]);
    changed_.notify_one();
    return true;
  }

  /// The sender or the receiver may close it.
  void close(const std::exception_ptr& failure = nullptr) {
    const Lock lock(mutex_);
    is_closed_ = true;
    if (failure) failure_ = failure;
    changed_.notify_one();
  }

  /// Throws what it was closed with, if anything.
  void throw_if_failed() {
    const Lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  Mutex mutex_;
  std::condition_variable changed_;
  std::array<Item, 3> items_ GUARDED_BY(mutex_){};
  std::size_t sent_ GUARDED_BY(mutex_) = 0;
  std::size_t received_ GUARDED_BY(mutex_) = 0;
  bool is_closed_ GUARDED_BY(mutex_) = false;
  std::exception_ptr failure_ GUARDED_BY(mutex_);
};

}  // namespace poolbench
