#include "pool/concurrent/lane.hpp"

#include <bitset>

#include "base/mutex.hpp"

namespace poolbench::detail {
namespace {

Mutex numbers_mutex;
std::bitset<kMostLanes> numbers_in_use GUARDED_BY(numbers_mutex);

// A later thread takes over the number, and with it the lane in every pool.
struct ThreadNumber {
  ThreadNumber() {
    const Lock lock(numbers_mutex);
    std::uint32_t number = 0;
    while (number < kMostLanes && numbers_in_use[number]) ++number;
    if (number < kMostLanes) numbers_in_use[number] = true;
    this_threads_lane = number;
  }
  ~ThreadNumber() {
    const Lock lock(numbers_mutex);
    if (this_threads_lane < kMostLanes) numbers_in_use[this_threads_lane] = false;
    this_threads_lane = kMostLanes;
  }
};

}  // namespace

void number_this_thread() { thread_local const ThreadNumber number; }

}  // namespace poolbench::detail
