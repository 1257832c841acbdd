#include "replay/disk/dealer.hpp"

#include <gtest/gtest.h>

#include <future>
#include <thread>

#include "poolbench/toolkit/random.hpp"
#include "trace/trace_builder.hpp"

namespace poolbench {
namespace {

using Dealt = std::vector<std::pair<std::uint64_t, Action>>;

Trace trace_to_deal(const Dealt& events) {
  TraceBuilder builder;
  return builder.build([&] {
    for (const auto& [page, action] : events) builder.add(page, {action, false});
  });
}

// Over several chunks. Every page is used in order first, so that its id is its key.
Dealt mixed_events(bool has_pins) {
  constexpr std::uint64_t kPages = 12;
  Dealt events;
  std::array<int, kPages> pins{};
  Random dice(1);
  for (std::uint64_t page = 0; page < kPages; ++page) events.emplace_back(page, Action::kReference);
  while (events.size() < 2 * kChunkEvents + 100) {
    const std::uint64_t page = dice.below(kPages);
    Action action = Action::kReference;
    if (has_pins && dice.chance(0.2)) {
      action = pins[page] != 0 ? Action::kUnpin : dice.chance(0.5) ? Action::kPin : Action::kDelete;
    }
    pins[page] += action == Action::kPin ? 1 : action == Action::kUnpin ? -1 : 0;
    events.emplace_back(page, action);
  }
  return events;
}

template <class Perform>
void serve_all(Dealer& dealer, std::uint32_t clients, Perform perform) {
  std::vector<std::jthread> threads;
  for (std::uint32_t client = 0; client < clients; ++client) {
    threads.emplace_back([&, client] {
      while (const auto event = dealer.next(client)) perform(*event);
    });
  }
}

bool is_kept_waiting(const std::future<std::optional<DealtEvent>>& event) {
  return event.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout;
}

TEST(Dealer, GivesOneClientTheTraceInOrderAndPausesAfterTheWarmUp) {
  for (const bool has_pins : {false, true}) {
    const Dealt events = mixed_events(has_pins);
    const Trace trace = trace_to_deal(events);
    Dealer dealer({.trace = &trace, .frames = 100}, trace.events, 1);
    Dealt dealt;
    std::uint64_t references = 0;
    for (const std::uint64_t until : {std::uint64_t{kChunkEvents + 7}, trace.references}) {
      dealer.deal_until(until);
      while (const auto event = dealer.next(0)) {
        ASSERT_EQ(event->reference, references);
        references += event->action <= Action::kPin ? 1 : 0;
        dealt.emplace_back(index(event->request.page), event->action);
      }
      EXPECT_EQ(references, until);
    }
    EXPECT_EQ(dealt, events);
  }
}

// A pool would refuse an unpin before its pin, or a delete of a page that is in use.
TEST(Dealer, DealsEachReferenceOnceAndKeepsPinsAndDeletesInOrder) {
  for (const bool has_pins : {false, true}) {
    const Trace trace = trace_to_deal(mixed_events(has_pins));
    Dealer dealer({.trace = &trace, .frames = 100}, trace.events, 8);
    std::vector<std::atomic<int>> times_dealt(trace.references);
    std::vector<std::atomic<int>> users(trace.distinct_pages());
    std::atomic<int> faults = 0;
    for (const std::uint64_t until : {std::uint64_t{1000}, trace.references}) {
      dealer.deal_until(until);
      serve_all(dealer, 8, [&](const DealtEvent& event) {
        std::atomic<int>& own = users[index(event.request.page)];
        if (event.action == Action::kDelete) {
          faults += own != 0 ? 1 : 0;
        } else if (event.action == Action::kUnpin) {
          faults += --own < 0 ? 1 : 0;
        } else {
          ++own;
          if (++times_dealt[event.reference]; event.reference % 64 == 0) std::this_thread::yield();
          if (event.action == Action::kReference) --own;
        }
      });
    }
    EXPECT_EQ(faults, 0);
    EXPECT_EQ(std::count(times_dealt.begin(), times_dealt.end(), 1),
              static_cast<std::ptrdiff_t>(trace.references));
  }
}

TEST(Dealer, MakesADeleteWaitForItsOwnPageAlone) {
  const Trace trace =
      trace_to_deal({{0, Action::kReference}, {1, Action::kReference}, {0, Action::kDelete}});
  Dealer dealer({.trace = &trace, .frames = 100}, trace.events, 3);
  dealer.deal_until(2);
  ASSERT_TRUE(dealer.next(0) && dealer.next(1));
  auto deletion = std::async([&] { return dealer.next(2); });
  EXPECT_TRUE(is_kept_waiting(deletion));
  auto last = std::async([&] { return dealer.next(0); });
  EXPECT_NE(deletion.get().has_value(), last.get().has_value());
}

TEST(Dealer, LetsReferencesToOnePageOverlapThoughTheTraceHasADelete) {
  const Trace trace =
      trace_to_deal({{0, Action::kReference}, {0, Action::kReference}, {0, Action::kDelete}});
  Dealer dealer({.trace = &trace, .frames = 100}, trace.events, 2);
  dealer.deal_until(2);
  ASSERT_TRUE(dealer.next(0) && dealer.next(1));
  EXPECT_EQ(dealer.waited_ns(), 0U);
}

TEST(Dealer, MakesAPinWaitForAllWhenFramesAreFewAndStopsAWaitingClient) {
  const Trace trace = trace_to_deal({{0, Action::kReference}, {1, Action::kPin}});
  Dealer dealer({.trace = &trace, .frames = 1}, trace.events, 2);
  dealer.deal_until(2);
  ASSERT_TRUE(dealer.next(0));
  auto pin = std::async([&] { return dealer.next(1); });
  EXPECT_TRUE(is_kept_waiting(pin));
  dealer.stop();
  EXPECT_FALSE(pin.get());
}

}  // namespace
}  // namespace poolbench
