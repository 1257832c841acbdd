#include "replay/disk/dealer.hpp"

#include <algorithm>

#include "replay/analysis/trace_profile.hpp"

namespace poolbench {

Dealer::Dealer(const Cell& cell, const Events& events, std::uint32_t clients)
    : events_(events),
      event_count_(cell.trace->event_count()),
      are_frames_few_(cell.trace->pins != 0 &&
                      cell.frames < std::uint64_t{fewest_frames(*cell.trace)} + clients),
      hands_(clients),
      ended_(cell.trace->pins + cell.trace->deletes != 0 ? cell.trace->distinct_pages() : 0),
      turns_(ended_.size()) {
  const Lock lock(mutex_);
  resume_in_ = read_chunk(0);
}

// Each chunk is read once and in order, since turns count from the start of the trace.
std::shared_ptr<Dealer::Chunk> Dealer::read_chunk(std::uint64_t first) {
  auto chunk = std::make_shared<Chunk>();
  chunk->first = first;
  const Batch& batch = chunk->batch = chunk->reader.read(events_, first / kChunkEvents);
  if (ended_.empty()) return chunk;
  chunk->places.reserve(batch.size());
  for (std::size_t at = 0; at < batch.size(); ++at) {
    PageTurns& page = turns_[index(batch.pages[at])];
    const bool is_plain = batch.kind(at).action() == Action::kReference;
    chunk->places.push_back({references_read_, is_plain ? page.until_last_change : page.events});
    references_read_ += batch.kind(at).is_reference() ? 1 : 0;
    ++page.events;
    if (!is_plain) page.until_last_change = page.events;
  }
  return chunk;
}

void Dealer::deal_until(std::uint64_t references) {
  const Lock lock(mutex_);
  last_reference_ = references;
  next_event_ = std::exchange(resume_at_, event_count_);
  for (Hand& hand : hands_) hand.chunk = resume_in_;
  resume_in_.reset();
}

std::optional<DealtEvent> Dealer::next(std::uint32_t client) {
  Hand& hand = hands_[client];
  if (const PageId page = std::exchange(hand.page, kNoPage); page != kNoPage) {
    ++ended_[index(page)];
    lobby_of(page).wake();
  }
  if (are_frames_few_) set_event(hand, next_event_);
  const std::optional<DealtEvent> event = draw(hand);
  if (event && !is_stopped()) return event;
  set_event(hand, kNever);
  hand.chunk.reset();  // or it would keep all the later chunks in memory
  return std::nullopt;
}

std::optional<DealtEvent> Dealer::draw(Hand& hand) {
  const std::uint64_t number = next_event_++;
  if (number >= event_count_ || !hand.chunk) return std::nullopt;
  set_event(hand, number);
  while (number >= hand.chunk->first + kChunkEvents) {
    const Lock lock(mutex_);
    std::shared_ptr<Chunk>& following = hand.chunk->following;
    if (!following) following = read_chunk(hand.chunk->first + kChunkEvents);
    hand.chunk = std::shared_ptr(following);
  }
  const std::size_t at = number - hand.chunk->first;
  const EventKind kind = hand.chunk->batch.kind(at);
  const Place place = ended_.empty() ? Place{number, 0} : hand.chunk->places[at];
  if (place.reference + (kind.is_reference() ? 1 : 0) > last_reference_) {
    const Lock lock(mutex_);
    if (number < resume_at_) std::tie(resume_at_, resume_in_) = std::pair(number, hand.chunk);
    return std::nullopt;
  }
  const DealtEvent event{hand.chunk->batch.request(at), kind.action(), place.reference};
  if (ended_.empty()) return event;

  hand.page = event.request.page;
  await(lobby_of(hand.page), [&] {
    // The counts wrap round. Each client has one event, so a turn is never further off than that.
    return place.turn - ended_[index(hand.page)] - 1 >= hands_.size();
  });
  if (are_frames_few_ && event.action == Action::kPin) {
    await(pins_lobby_, [&] {
      return std::ranges::all_of(hands_, [&](const Hand& other) { return other.event >= number; });
    });
  }
  return event;
}

void Dealer::set_event(Hand& hand, std::uint64_t number) {
  if (!are_frames_few_) return;
  hand.event = number;
  pins_lobby_.wake();
}

template <class IsReady>
void Dealer::await(Lobby& lobby, IsReady is_ready) {
  if (is_ready()) return;
  waited_ns_ += nanoseconds_of([&] {
    const Lock lock(lobby.mutex);
    ++lobby.sleepers;
    while (!is_ready() && !is_stopped_) lobby.mutex.wait(lobby.changed);
    --lobby.sleepers;
  });
}

// A sleeper counts itself before its last look, so it either sees the change or is woken.
void Dealer::Lobby::wake() {
  if (sleepers == 0) return;
  const Lock lock(mutex);
  changed.notify_all();
}

void Dealer::stop() {
  is_stopped_ = true;
  for (Lobby& lobby : lobbies_) lobby.wake();
  pins_lobby_.wake();
}

}  // namespace poolbench
