#include "answers/advice/prehistory.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "poolbench/toolkit/random.hpp"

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
  // The ids that each page has in the copies. Those of its aliases follow the recording's own.
  const auto ids = std::make_shared<FlatArray<PageId>>(pages * copies, kNoPage);
  Trace warmed = trace;
  for (std::uint32_t page = 0; page < pages; ++page) {
    std::array<std::uint64_t, kMostCopies> alias_in{};
    for (std::uint64_t copy = 0; copy < copies; ++copy) {
      const std::uint64_t alias = alias_in[copy] = aliases.of(PageId{page}, copy);
      const auto first =
          static_cast<std::uint64_t>(std::ranges::find(alias_in, alias) - alias_in.begin());
      (*ids)[copy * pages + page] = alias == 0     ? PageId{page}
                                    : first < copy ? (*ids)[first * pages + page]
                                                   : PageId{warmed.keys.count++};
    }
  }
  warmed.events = {};
  for (std::uint64_t copy = 0; copy <= copies; ++copy) {
    const std::size_t first = warmed.events.chunks();
    warmed.events.pages.adopt_view(first, trace.events.pages, [=](PageId page) {
      return copy == copies ? page : (*ids)[copy * pages + index(page)];
    });
    warmed.events.kinds.adopt_view(first, trace.events.kinds, std::identity());
    warmed.events.rings.adopt_view(first, trace.events.rings, [copy](RingUse ring) {
      if (ring.id != 0) ring.id = std::max(ring.id ^ static_cast<std::uint32_t>(copy << 28U), 1U);
      return ring;
    });
  }
  for (std::uint64_t* count : {&warmed.references, &warmed.pins, &warmed.unpins, &warmed.deletes}) {
    *count *= copies + 1;
  }
  return {std::move(warmed), copies * trace.references};
}

double unseen_pages(const Trace& trace) {
  std::array<double, 3> pages_by_visits{};
  for (const Visits& visits : visits_of(trace)) {
    if (!visits.is_scanned && !visits.is_new && visits.count <= 2) ++pages_by_visits[visits.count];
  }
  return pages_by_visits[1] * std::max(pages_by_visits[1] - 1, 0.0) /
         (2 * (pages_by_visits[2] + 1));
}

}  // namespace poolbench
