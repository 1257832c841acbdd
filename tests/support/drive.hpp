// Carries out a script's steps on the real pools.
#pragma once

#include <algorithm>
#include <array>
#include <cctype>
#include <string>

#include "pool/catalog.hpp"
#include "tests/support/script.hpp"

namespace poolbench::test {

inline EventKind kind_of(const Step& step) {
  constexpr std::array kActions{Action::kReference, Action::kPin, Action::kUnpin, Action::kDelete};
  return {kActions.at(static_cast<std::size_t>(step.call)), step.write, step.hint};
}

inline void perform(Simulator& pool, const Step& step) {
  if (step.call == Call::kFlushAll) return pool.flush_all();
  const PageId page{step.page};
  const EventKind kind = kind_of(step);
  pool.replay({{&page, 1}, {&kind, 1}, {&step.next_use, 1}});
}

/// Returns the page's bytes if the step fetched them.
inline std::byte* perform(detail::PoolInterface& pool, const Step& step) {
  const Request request{PageId{step.page}, step.write, step.hint,
                        step.next_use == 0 ? kNever : step.next_use};
  switch (step.call) {
    case Call::kReference: return pool.reference(request);
    case Call::kPin: return pool.fetch(request);
    case Call::kUnpin: pool.unpin(request.page, step.write, step.hint); break;
    case Call::kDelete: pool.erase(request.page); break;
    case Call::kFlushAll: pool.flush_all(); break;
  }
  return nullptr;
}

enum class Batches : std::uint8_t { kLongest, kOfOneCall };

/// Replays the steps that are not refused.
inline void replay_in_batches(Simulator& pool, const Script& script,
                              Batches batches = Batches::kLongest) {
  std::vector<PageId> pages;
  std::vector<EventKind> kinds;
  std::vector<std::uint32_t> next_uses;
  const auto replay = [&] {
    if (std::ranges::count(kinds, EventKind{}) == std::ssize(kinds)) kinds.clear();
    pool.replay({pages, kinds, next_uses});
    pages.clear();
    kinds.clear();
    next_uses.clear();
  };
  Call last = Call::kReference;
  for (const Step& step : script.steps) {
    if (std::exchange(last, step.call) != step.call && batches == Batches::kOfOneCall) replay();
    if (step.call == Call::kFlushAll) {
      replay();
      pool.flush_all();
    } else if (!step.refused) {
      pages.push_back(PageId{step.page});
      kinds.push_back(kind_of(step));
      next_uses.push_back(step.next_use);
    }
  }
  replay();
}

/// A spec as the name of a parameterised test.
inline constexpr auto kSpecAsName = [](const auto& info) {
  std::string name = info.param;
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return name;
};

}  // namespace poolbench::test
