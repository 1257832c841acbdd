// Hands a trace's events to clients, one at a time and in order.
#pragma once

#include <atomic>
#include <memory>
#include <optional>

#include "base/mutex.hpp"
#include "replay/cell.hpp"

namespace poolbench {

struct DealtEvent {
  Request request;
  Action action;
  std::uint64_t reference;  ///< how many came before it
};

/// Events overlap freely in a trace of plain references. With pins or deletes, an event waits until
/// the earlier ones on its page have ended, so that pins stay balanced. And if the pool has few
/// frames beyond the trace's pins, a pin waits for all earlier events, lest it take their last
/// frame.
class Dealer {
 public:
  /// One client's place in the trace.
  class Hand {
    friend class Dealer;
    struct Chunk {
      std::size_t number = 0;
      ChunkReader reader;
      Batch batch;
    };
    std::shared_ptr<const Chunk> chunk_;
    std::optional<std::uint64_t> event_;  // the one in hand, until the client asks for the next
    PageId page_ = kNoPage;
  };

  Dealer(const Cell& cell, const Events& events, std::uint32_t clients);

  /// From now on, deals up to that many references in all, and the events that follow the last.
  void deal_until(std::uint64_t references);
  /// Ends the client's last event, and gives it the next. Empty at the end, or after stop().
  std::optional<DealtEvent> next(std::uint32_t client);
  void stop();
  [[nodiscard]] bool is_stopped() const { return is_stopped_.load(std::memory_order_relaxed); }

 private:
  struct alignas(64) OwnHand : Hand {};

  DealtEvent event_at(std::uint64_t number, Hand& hand);
  std::optional<DealtEvent> next_in_turn(Hand& hand);

  const Events& events_;
  std::uint64_t event_count_;
  bool has_only_references_;
  bool are_frames_few_;
  std::vector<OwnHand> hands_;
  std::uint64_t last_reference_ = 0;
  std::atomic<bool> is_stopped_ = false;

  Mutex chunk_mutex_;
  std::shared_ptr<const Hand::Chunk> latest_chunk_ GUARDED_BY(chunk_mutex_);

  alignas(64) std::atomic<std::uint64_t> next_event_ = 0;
  Mutex turn_mutex_;  // with pins or deletes, also for next_event_ and the hands' events
  std::condition_variable event_ended_;
  std::uint64_t references_dealt_ GUARDED_BY(turn_mutex_) = 0;
};

}  // namespace poolbench
