#include "replay/why/difference_rows.hpp"

#include "base/sorting.hpp"

namespace poolbench {
namespace {

WhyPart part_of(std::span<const WhoMissed> rows) {
  WhyPart part;
  for (const WhoMissed& row : rows) {
    part.references += row.references();
    part.only_better_hits += row.counts[WhoMissed::kWorse];
    part.only_worse_hits += row.counts[WhoMissed::kBetter];
  }
  return part;
}

bool is_telling(const WhyPart& part, const WhyPart& whole) {
  constexpr double kMostOfIt = 0.7;
  constexpr double kMuchMore = 1.5;
  constexpr double kDeviations = 3;
  const double even = whole.difference() * static_cast<double>(part.references) /
                      static_cast<double>(whole.references);
  return whole.difference() > 0 && part.difference() >= kMostOfIt * whole.difference() &&
         part.difference() >= kMuchMore * even &&
         part.difference() - even > kDeviations * part.deviation();
}

char letter_for(const WhoMissed& bin) {
  if (bin.references() == 0) return ' ';
  const double lead = part_of({&bin, 1}).difference() / static_cast<double>(bin.references());
  char letter = 2 * bin.counts[WhoMissed::kBoth] > bin.references() ? ':' : '.';
  char stronger = lead > 0 ? 'A' : 'a';
  for (const double least : {0.02, 0.1, 0.25, 0.5}) {
    if (std::abs(lead) >= least) letter = stronger++;
  }
  return letter;
}

}  // namespace

std::optional<WhyPart> telling_run(Breakdown by, const Partition& partition,
                                   const DifferenceRows& rows) {
  const WhyPart whole = part_of(rows);
  std::optional<WhyPart> best;
  for (std::size_t count = 1; count < rows.size(); ++count) {
    for (std::size_t first = 0; first + count <= rows.size(); ++first) {
      WhyPart part = part_of(std::span(rows).subspan(first, count));
      if (!is_telling(part, whole) || (best && best->references <= part.references)) continue;
      part.by = kBreakdownNames[by];
      part.name = partition.name(first, first + count - 1);
      best = part;
    }
  }
  return best;
}

std::optional<WhyPart> telling_tables(const Words& names, const DifferenceRows& rows) {
  constexpr std::size_t kMostTables = 3;
  const auto difference = [&](std::size_t at) { return part_of({&rows[at], 1}).difference(); };
  std::vector<std::size_t> order = order_by(rows.size(), difference, SortOrder::kFalling);
  order.resize(std::min(order.size(), kMostTables));
  DifferenceRows chosen;
  Words chosen_names;
  for (const std::size_t at : order) {
    chosen.push_back(rows[at]);
    chosen_names.push_back(to_utf8(names[at]));
    WhyPart part = part_of(chosen);
    part.by = kBreakdownNames[kByTable];
    part.name = join(chosen_names);
    if (is_telling(part, part_of(rows))) return part;
  }
  return std::nullopt;
}

MissMap::MissMap(const Cell& cell, const PageHabits& habits,
                 std::span<const std::uint64_t> references)
    : phases_(*cell.trace, cell.warmup, 96) {
  constexpr double kBands = 48;
  const Trace& trace = *cell.trace;
  const PageKeys keys = trace.keys.load();
  double height = 0;  // half for the pages so far, and half for their references
  for (std::uint32_t rank = 0, band = 0; rank < trace.distinct_pages(); ++rank) {
    const PageId page = habits.page_at(rank);
    if (height * kBands >= band) {
      band = static_cast<std::uint32_t>(height * kBands) + 1;
      starts_.push_back(rank);
      first_pages_.push_back(to_utf8(keys.label(page)));
    }
    height += 0.5 / trace.distinct_pages() + 0.5 * static_cast<double>(references[index(page)]) /
                                                 static_cast<double>(trace.references);
  }
  bins_.resize(starts_.size() * phases_.rows.size());
}

void MissMap::describe(Why& why) const {
  why.map_pages = first_pages_;
  why.map.resize(starts_.size());
  for (std::size_t at = 0; at < bins_.size(); ++at)
    why.map[at % starts_.size()] += letter_for(bins_[at]);
}

}  // namespace poolbench
