#include "answers/check/script.hpp"

#include <algorithm>

#include "poolbench/toolkit/arrays.hpp"
#include "poolbench/toolkit/random.hpp"

namespace poolbench {
namespace {

// Mixes repeats, a hot set, scans and even draws, in shares that differ from script to script.
class PageChooser {
 public:
  PageChooser(Random& random, std::uint32_t frames)
      : random_(random),
        pages_(frames + 1 + random.below(std::uint64_t{3} * frames + 2)),
        hot_pages_(1 + random.below(frames)),
        hot_share_(0.8 * random.fraction()),
        scan_share_(random.chance(0.5) ? random.fraction() : 0) {}

  PageId next() {
    if (random_.chance(0.1)) return last_;
    std::uint64_t page = 0;
    if (random_.chance(hot_share_)) {
      page = random_.below(hot_pages_);
    } else {
      page = random_.chance(scan_share_) ? scanned_++ % pages_ : random_.below(pages_);
    }
    return last_ = PageId{static_cast<std::uint32_t>(page)};
  }

 private:
  Random& random_;
  std::uint64_t pages_;
  std::uint64_t hot_pages_;
  double hot_share_;
  double scan_share_;
  std::uint64_t scanned_ = 0;
  PageId last_{};
};

std::uint32_t pool_size(Random& random, std::uint64_t number) {
  constexpr std::uint64_t kTinyScripts = 80;  // 1 to 20 frames, each in the four kinds
  if (number < kTinyScripts) return number / 4 + 1;
  // Some policies have a queue or region that exists only in a pool of several hundred frames.
  if (number % 51 == 0) return 100 + random.below(600);
  return 1 + random.below(random.chance(0.7) ? 8 : 48);
}

}  // namespace

CheckScript::CheckScript(std::uint32_t frames, const Events& events) : frames_(frames) {
  PageArray<PageId> ids(0, kNoPage);
  PageArray<std::uint32_t> pins(std::size_t{0});
  std::uint32_t pinned_pages = 0;
  for (const auto& [page, kind] : events) {
    const bool is_pinned = pins[page] != 0;
    if (kind.is_reference()) {
      if (!is_pinned && pinned_pages == frames) continue;
      if (ids[page] == kNoPage) ids[page] = PageId{pages_++};
      if (kind.action() == Action::kPin && pins[page]++ == 0) ++pinned_pages;
    } else if (kind.action() == Action::kUnpin) {
      if (!is_pinned) continue;
      if (--pins[page] == 0) --pinned_pages;
    } else if (is_pinned || ids[page] == kNoPage) {
      continue;
    }
    events_.push_back({ids[page], kind});
  }
  frames_ = std::min(frames, pages_);
}

CheckScript CheckScript::generate(std::uint64_t seed, std::uint64_t number,
                                  const Omissions& omits) {
  Random random(scramble(seed) + scramble(number));
  const std::uint32_t frames = pool_size(random, number);
  const double pin_share = (number & 1U) != 0 && !omits.pins ? 0.05 + 0.4 * random.fraction() : 0;
  const double delete_share =
      (number & 2U) != 0 && !omits.deletes ? 0.02 + 0.15 * random.fraction() : 0;
  const double write_share = 0.6 * random.fraction();
  const double hate_share = 0.6 * random.fraction();
  const std::uint64_t most_pins = 1 + random.below(frames + 1);
  PageChooser chooser(random, frames);

  Events events;
  std::vector<PageId> held;
  for (std::uint64_t left = 100 + 20 * frames + random.below(200); left != 0; --left) {
    const bool is_write = random.chance(write_share);
    const Hint hint = random.chance(hate_share) && !omits.hints ? Hint::kHate : Hint::kLove;
    if (!events.empty() && random.chance(delete_share)) {
      events.push_back({chooser.next(), {Action::kDelete, false}});
    } else if (!random.chance(pin_share)) {
      events.push_back({chooser.next(), {Action::kReference, is_write, hint}});
    } else if (held.empty() || (held.size() < most_pins && random.chance(0.7))) {
      events.push_back({held.emplace_back(chooser.next()), {Action::kPin, is_write}});
    } else {
      std::swap(held[random.below(held.size())], held.back());
      events.push_back({held.back(), {Action::kUnpin, is_write, hint}});
      held.pop_back();
    }
  }
  return {frames, events};
}

bool CheckScript::has(Action action) const {
  return std::ranges::any_of(events_,
                             [&](const Event& event) { return event.kind.action() == action; });
}

}  // namespace poolbench
