#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "answers/check/subject.hpp"
#include "base/events.hpp"

namespace poolbench {

/// A short trace for a pool of a given size, in the form that `run` would give the pool: pages are
/// numbered in order of first use, no frame is spare, and the pool refuses no event.
class CheckScript {
 public:
  struct Event {
    PageId page;
    EventKind kind;
  };
  using Events = std::vector<Event>;

  /// Leaves out the events that the pool would refuse.
  CheckScript(std::uint32_t frames, const Events& events);
  /// Script `number` of a seed's endless series, which starts with the smallest.
  static CheckScript generate(std::uint64_t seed, std::uint64_t number, const Omissions& omits);

  [[nodiscard]] std::uint32_t frames() const { return frames_; }
  [[nodiscard]] std::uint32_t pages() const { return pages_; }
  [[nodiscard]] const Events& events() const { return events_; }
  [[nodiscard]] bool has(Action action) const;

 private:
  std::uint32_t frames_;
  std::uint32_t pages_ = 0;
  Events events_;
};

/// A script with fewer frames, fewer events and plainer events for which `still_fails` holds.
/// The search is greedy, and gives up after a fixed number of tries.
CheckScript shrink(CheckScript script, const std::function<bool(const CheckScript&)>& still_fails);

}  // namespace poolbench
