#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "record/postgres/event_spool.hpp"

namespace poolbench::postgres {

/// The latest events, which can still be changed: that a reference missed, or was a write, is
/// learnt only after it. Older ones go to the spool.
class RecentEvents {
 public:
  struct Entry {
    RecordedEvent event{};
    std::uint32_t backend = 0;
    std::uint64_t time = 0;       ///< from 1
    std::uint64_t loaded_at = 0;  ///< the time at which its miss was learnt
    std::uint64_t previous = 0;   // the time of the last entry with the same hash
    bool is_logged = false;

    /// Logging matters only to a scan's ring, so it is noted only on a scan's page or a held one.
    [[nodiscard]] RecordedEvent settled() const {
      const bool matters =
          event.kind.is_write() &&
          (event.ring.id == 0 ? event.kind.is_held() : event.ring.kind == RingKind::kScan);
      return {event.page, event.ring, matters ? event.kind.as_logged(is_logged) : event.kind};
    }
  };

  explicit RecentEvents(EventSpool& spool) : spool_(spool) {}

  /// The entry lasts until the next call.
  Entry& append(const RecordedEvent& event, std::uint32_t backend) {
    Entry& entry = entries_[++now_ % kEntries];
    if (entry.time != 0) spool_.append(entry.settled());
    entry = {event, backend, now_, 0, std::exchange(latest_with_hash_of(event.page), now_)};
    return entry;
  }

  /// Looks back over the page's last few references, and gives the first that passes, or null.
  template <class Test>
  Entry* find(Page page, Test test) {
    std::uint64_t time = latest_with_hash_of(page);
    for (int step = 0; step < kMostSteps && time != 0 && now_ - time < kEntries; ++step) {
      Entry& entry = entries_[time % kEntries];
      if (entry.event.page == page) {
        if (!entry.event.kind.is_reference()) break;
        if (test(entry)) return &entry;
      }
      time = entry.previous;
    }
    return nullptr;
  }

  /// Null if it has gone to the spool.
  Entry* at(std::uint64_t time) {
    return time != 0 && now_ - time < kEntries ? &entries_[time % kEntries] : nullptr;
  }
  [[nodiscard]] std::uint64_t now() const { return now_; }

  /// Call once, after the last event.
  void flush() {
    for (std::uint64_t time = now_ < kEntries ? 1 : now_ - kEntries + 1; time <= now_; ++time) {
      spool_.append(entries_[time % kEntries].settled());
    }
  }

 private:
  static constexpr unsigned kBits = 18;
  static constexpr std::uint64_t kEntries = std::uint64_t{1} << kBits;
  static constexpr int kMostSteps = 64;

  std::uint64_t& latest_with_hash_of(Page page) {
    const std::uint64_t key = (std::uint64_t{page.volume} << 32U) | page.block;
    return latest_[(key * 0x9e3779b97f4a7c15U) >> (64 - kBits)];
  }

  EventSpool& spool_;
  std::vector<Entry> entries_ = std::vector<Entry>(kEntries);
  std::vector<std::uint64_t> latest_ = std::vector<std::uint64_t>(kEntries);
  std::uint64_t now_ = 0;
};

}  // namespace poolbench::postgres
