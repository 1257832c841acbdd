// Hands a trace's events to clients, one at a time and in order.
#pragma once

#include <array>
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

/// Plain references overlap freely. A pin, unpin or delete waits until the earlier events on its
/// page have ended, and later ones wait for it, so that pins stay balanced. If the pool has few
/// frames beyond the trace's pins, a pin waits for all earlier events, lest it take their last
/// frame.
///
/// An event that need not wait takes no lock, or the dealer would be measured instead of the pool.
class Dealer {
 public:
  Dealer(const Cell& cell, const Events& events, std::uint32_t clients);

  /// From now on, deals up to that many references in all, and the events that follow the last.
  /// No client may be running.
  void deal_until(std::uint64_t references);
  /// Ends the client's last event, and gives it the next. Empty at the end, or after stop().
  std::optional<DealtEvent> next(std::uint32_t client);
  void stop();
  [[nodiscard]] bool is_stopped() const { return is_stopped_.load(std::memory_order_relaxed); }
  /// How long clients have waited for earlier events, summed over them.
  [[nodiscard]] std::uint64_t waited_ns() const { return waited_ns_; }

 private:
  /// Where an event stands in a trace that has more than plain references.
  struct Place {
    std::uint64_t reference;
    std::uint32_t turn;  // it may begin once this many events on its page have ended
  };
  struct Chunk {
    std::uint64_t first = 0;  // the number of its first event
    ChunkReader reader;
    Batch batch;
    std::vector<Place> places;
    std::shared_ptr<Chunk> following;  // under mutex_
  };
  struct alignas(64) Hand {
    std::shared_ptr<Chunk> chunk;
    PageId page = kNoPage;                     // of the event in hand
    std::atomic<std::uint64_t> event{kNever};  // no later than that event; kept if frames are few
  };
  struct PageTurns {
    std::uint32_t events = 0;
    std::uint32_t until_last_change = 0;  // the events up to its last pin, unpin or delete
  };
  /// Where clients sleep. Pages share them.
  struct alignas(64) Lobby {
    std::atomic<std::uint32_t> sleepers = 0;
    Mutex mutex;
    std::condition_variable changed;

    void wake();
  };

  std::shared_ptr<Chunk> read_chunk(std::uint64_t first) REQUIRES(mutex_);
  std::optional<DealtEvent> draw(Hand& hand);
  void set_event(Hand& hand, std::uint64_t number);
  template <class IsReady>
  void await(Lobby& lobby, IsReady is_ready);
  Lobby& lobby_of(PageId page) { return lobbies_[index(page) % lobbies_.size()]; }

  const Events& events_;
  std::uint64_t event_count_;
  bool are_frames_few_;
  std::vector<Hand> hands_;
  std::vector<std::atomic<std::uint32_t>> ended_;  // by page; empty for plain references
  std::uint64_t last_reference_ = 0;
  std::atomic<bool> is_stopped_ = false;

  std::array<Lobby, 256> lobbies_;
  Lobby pins_lobby_;
  alignas(64) std::atomic<std::uint64_t> next_event_ = 0;
  alignas(64) std::atomic<std::uint64_t> waited_ns_ = 0;

  Mutex mutex_;
  std::vector<PageTurns> turns_ GUARDED_BY(mutex_);
  std::uint64_t references_read_ GUARDED_BY(mutex_) = 0;
  // The first event that was drawn and not dealt, from which deal_until() goes on.
  std::uint64_t resume_at_ GUARDED_BY(mutex_) = 0;
  std::shared_ptr<Chunk> resume_in_ GUARDED_BY(mutex_);
};

}  // namespace poolbench
