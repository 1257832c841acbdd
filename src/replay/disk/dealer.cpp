#include "replay/disk/dealer.hpp"

#include <algorithm>

#include "replay/analysis/trace_profile.hpp"

namespace poolbench {

Dealer::Dealer(const Cell& cell, const Events& events, std::uint32_t clients)
    : events_(events),
      event_count_(cell.trace->event_count()),
      has_only_references_(event_count_ == cell.trace->references && cell.trace->pins == 0),
      are_frames_few_(cell.trace->pins != 0 &&
                      cell.frames < std::uint64_t{fewest_frames(*cell.trace)} + clients),
      hands_(clients) {}

void Dealer::deal_until(std::uint64_t references) {
  if (has_only_references_) next_event_ = last_reference_;  // each client drew one too many
  last_reference_ = references;
}

DealtEvent Dealer::event_at(std::uint64_t number, Hand& hand) {
  const std::size_t wanted = number / kChunkEvents;
  if (!hand.chunk_ || hand.chunk_->number != wanted) {
    const Lock lock(chunk_mutex_);
    hand.chunk_ = latest_chunk_;
    if (!latest_chunk_ || latest_chunk_->number != wanted) {
      auto chunk = std::make_shared<Hand::Chunk>();
      chunk->number = wanted;
      chunk->batch = chunk->reader.read(events_, wanted);
      hand.chunk_ = chunk;
      if (!latest_chunk_ || latest_chunk_->number < wanted) latest_chunk_ = chunk;
    }
  }
  const Batch& batch = hand.chunk_->batch;
  const std::size_t at = number % kChunkEvents;
  return {batch.request(at), batch.kind(at).action(), number};
}

std::optional<DealtEvent> Dealer::next(std::uint32_t client) {
  if (!has_only_references_) return next_in_turn(hands_[client]);
  const std::uint64_t number = next_event_.fetch_add(1, std::memory_order_relaxed);
  if (number >= last_reference_ || is_stopped()) return std::nullopt;
  return event_at(number, hands_[client]);
}

std::optional<DealtEvent> Dealer::next_in_turn(Hand& hand) {
  const Lock lock(turn_mutex_);
  hand.event_.reset();
  event_ended_.notify_all();
  const std::uint64_t number = next_event_;
  if (number == event_count_ || is_stopped()) return std::nullopt;
  DealtEvent event = event_at(number, hand);
  const bool is_reference = event.action == Action::kReference || event.action == Action::kPin;
  if (is_reference && references_dealt_ == last_reference_) return std::nullopt;
  event.reference = references_dealt_;
  references_dealt_ += is_reference ? 1 : 0;
  hand.event_ = next_event_++;
  hand.page_ = event.request.page;

  const bool waits_for_all = are_frames_few_ && event.action == Action::kPin;
  const auto is_in_the_way = [&](const Hand& other) {
    return other.event_ && *other.event_ < number && (waits_for_all || other.page_ == hand.page_);
  };
  while (!is_stopped() && std::ranges::any_of(hands_, is_in_the_way))
    turn_mutex_.wait(event_ended_);
  return is_stopped() ? std::nullopt : std::optional(event);
}

void Dealer::stop() {
  const Lock lock(turn_mutex_);
  is_stopped_ = true;
  event_ended_.notify_all();
}

}  // namespace poolbench
