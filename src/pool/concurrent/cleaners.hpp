// Threads that write dirty pages before they are evicted, so that a miss need not.
//
// No policy tells its next victims. So cleaners learn how long changed pages have been idle when
// they are evicted, and write each dirty page that has been idle for half of that.
#pragma once

#include <condition_variable>
#include <thread>
#include <vector>

#include "pool/concurrent/shared_core.hpp"

namespace poolbench::detail {

/// The threads run for as long as this object lives.
class Cleaners {
 public:
  static constexpr std::uint32_t kMost = 256;

  Cleaners(SharedCore& core, std::uint32_t count);

 private:
  void sweep_until(const std::stop_token& stop, std::uint32_t first, std::uint32_t end);

  SharedCore& core_;
  std::vector<std::jthread> threads_;
};

}  // namespace poolbench::detail
