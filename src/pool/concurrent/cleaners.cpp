#include "pool/concurrent/cleaners.hpp"

namespace poolbench::detail {

Cleaners::Cleaners(SharedCore& core, std::uint32_t count) : core_(core) {
  const auto start_of = [&](std::uint64_t part) {
    return static_cast<std::uint32_t>(part * core.frame_count() / count);
  };
  for (std::uint32_t part = 0; part < count; ++part) {
    threads_.emplace_back([this, first = start_of(part), end = start_of(part + 1)](
                              const std::stop_token& stop) { sweep_until(stop, first, end); });
  }
}

void Cleaners::sweep_until(const std::stop_token& stop, std::uint32_t first, std::uint32_t end) {
  constexpr std::chrono::microseconds kShortestNap{500};
  constexpr std::chrono::microseconds kLongestNap{64'000};
  std::mutex mutex;  // guards nothing: a sleep that a stop request can end needs one
  std::condition_variable_any stopped;
  std::chrono::microseconds nap = kShortestNap;
  std::uint32_t swept_at = 0;
  while (!stop.stop_requested()) {
    const std::uint32_t now = core_.evictions_so_far();
    const auto idle = static_cast<std::uint32_t>(core_.usual_idleness() / 2);
    if (now - swept_at > idle / 4) {
      swept_at = now;
      for (std::uint32_t frame = first; frame < end && !stop.stop_requested(); ++frame) {
        core_.clean(FrameId{frame}, idle);
      }
      continue;
    }
    std::unique_lock lock(mutex);
    stopped.wait_for(lock, stop, nap, [] { return false; });
    nap = core_.evictions_so_far() == now ? std::min(2 * nap, kLongestNap) : kShortestNap;
  }
}

}  // namespace poolbench::detail
