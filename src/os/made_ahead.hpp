#pragma once

#include "os/conveyor.hpp"
#include "os/threads.hpp"

namespace poolbench {

/// Items that one function makes in turn, each as it is asked for until a thread runs ahead.
/// Declare it after all that the function uses, so that the thread ends first.
template <class Item>
class MadeAhead {
 public:
  /// `make` fills in an item, whose buffers it may use again, and says whether more follow.
  explicit MadeAhead(std::function<bool(Item&)> make) : make_(std::move(make)) {}
  MadeAhead(const MadeAhead&) = delete;
  MadeAhead& operator=(const MadeAhead&) = delete;
  ~MadeAhead() { conveyor_.close(); }

  /// Call it at most once, while an item is still to come. With one core it does nothing.
  void run_ahead() {
    thread_ = try_on_another_core([this] { make_all(); });
  }

  /// Throws what `make` threw, once the items before that are taken.
  void next(Item& item) {
    if (!thread_.joinable()) {
      make_(item);
    } else if (!conveyor_.receive(item)) {
      conveyor_.throw_if_failed();
    }
  }

 private:
  void make_all() try {
    Item item;
    for (bool goes_on = true; goes_on;) {
      const bool has_more = make_(item);
      goes_on = conveyor_.send(item) && has_more;
    }
  } catch (...) {
    conveyor_.close(std::current_exception());
  }

  std::function<bool(Item&)> make_;
  Conveyor<Item> conveyor_;
  std::jthread thread_;
};

}  // namespace poolbench
