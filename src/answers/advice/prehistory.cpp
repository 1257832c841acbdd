#include "answers/advice/prehistory.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "poolbench/toolkit/random.hpp"
#include "trace/trace_builder.hpp"

namespace poolbench {
namespace {

constexpr std::uint64_t kMostCopies = 8;
constexpr std::uint64_t kMostAliases = 64;
constexpr std::uint8_t kMostRareVisits = 2;

// References that come close together, as in one transaction, are one visit.
struct Visits {
  std::uint8_t count = 0;
  std::uint8_t last_stretch = UINT8_MAX;
  bool is_scanned = false;  // so it is no more rare than the rest of its table
  bool is_new = false;
};

FlatArray<Visits> visits_of(const Trace& trace) {
  constexpr std::uint64_t kStretches = 32;
  const std::uint64_t length = trace.references / kStretches + 1;
  FlatArray<Visits> pages(trace.distinct_pages(), Visits{});
  std::uint64_t time = 0;
  for_each_event(trace.events, [&](PageId page, EventKind kind, const RingUse& ring) {
    if (!kind.is_reference()) return;
    Visits& visits = pages[index(page)];
    if (visits.count == 0) visits.is_new = kind.origin() == Origin::kNew;
    const auto stretch = static_cast<std::uint8_t>(time++ / length);
    if (std::exchange(visits.last_stretch, stretch) != stretch) ++visits.count;
    visits.is_scanned = visits.is_scanned || ring.id != 0;
  });
  return pages;
}

class Aliases {
 public:
  Aliases(const Trace& trace, const TablesOfPages& owners)
      : owners_(owners), visits_(visits_of(trace)), pages_by_visits_(owners.names().size()) {
    for (std::uint32_t page = 0; page < visits_.size(); ++page) {
      const Visits& visits = visits_[page];
      if (visits.is_scanned || visits.is_new || visits.count > kMostRareVisits + 1) continue;
      ++pages_by_visits_[owners.of(PageId{page})][visits.count];
    }
  }

  /// 0 for the page itself.
  [[nodiscard]] std::uint64_t of(PageId page, std::uint64_t copy) const {
    const Visits& visits = visits_[index(page)];
    if (visits.is_new) return 1 + copy;  // it did not exist yet
    if (visits.is_scanned || visits.count > kMostRareVisits) return 0;
    const auto& pages = pages_by_visits_[owners_.of(page)];
    const double chance = ((visits.count + 1) * pages[visits.count + 1] + 1) /
                          (visits.count * pages[visits.count] + 1);
    Random dice(scramble(copy << 32U | index(page)));
    if (dice.chance(std::min(chance, 1.0))) return 0;
    const auto others = static_cast<std::uint64_t>(std::ceil(1 / chance - 1));
    return 1 + dice.below(std::clamp<std::uint64_t>(others, 1, kMostAliases));
  }

 private:
  const TablesOfPages& owners_;
  FlatArray<Visits> visits_;
  std::vector<std::array<double, kMostRareVisits + 2>> pages_by_visits_;  // for each table
};

}  // namespace

WarmedTrace with_prehistory(const Trace& trace, const TablesOfPages& owners, std::uint32_t frames) {
  const std::uint64_t pages = trace.distinct_pages();
  const std::uint64_t copies = std::min(kMostCopies, (2 * std::uint64_t{frames} - 1) / pages + 1);
  const Aliases aliases(trace, owners);
  TraceBuilder builder;
  Trace warmed = builder.build([&] {
    for (std::uint64_t copy = 0; copy <= copies; ++copy) {
      for_each_event(trace.events, [&](PageId page, EventKind kind, RingUse ring) {
        const std::uint64_t alias = copy == copies ? 0 : aliases.of(page, copy);
        if (ring.id != 0) ring.id = std::max(ring.id ^ static_cast<std::uint32_t>(copy << 28U), 1U);
        builder.in_ring(ring, [&] { builder.add(alias * pages + index(page), kind); });
      });
    }
  });
  return {std::move(warmed), copies * trace.references};
}

}  // namespace poolbench
