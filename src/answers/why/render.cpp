#include <fmt/format.h>

#include "answers/why/reason.hpp"
#include "base/wording.hpp"
#include "results/identity.hpp"
#include "results/text/sections.hpp"

namespace poolbench {
namespace {

std::string parts_grid(const CellResult& cell, const Why& why, Markup markup) {
  TextGrid grid({{"where", TextGrid::Align::kLeft},
                 {"references"},
                 {"only " + why.better.policy + " hit"},
                 {"only " + why.worse.policy + " hit"},
                 {"of the difference"}});
  grid.add({"everywhere", with_commas(cell.references), with_commas(why.better.only_hits),
            with_commas(why.worse.only_hits), ""});
  for (const WhyPart& part : why.parts) {
    grid.add({part_words(part), with_commas(part.references), with_commas(part.only_better_hits),
              with_commas(part.only_worse_hits), percent_text(share_of_difference(part, why), 0)});
  }
  return grid_text(grid, markup);
}

std::string kept_grid(const Why& why, Markup markup) {
  constexpr std::array<const char*, kLastUses> kRows{"in a scan", "once", "in a burst",
                                                     "repeatedly"};
  TextGrid grid({{"pages last used", TextGrid::Align::kLeft},
                 {why.better.policy + ": hits"},
                 {"in vain"},
                 {why.worse.policy + ": hits"},
                 {"in vain"}});
  for (std::size_t kind = 0; kind < kLastUses; ++kind) {
    Words row{kRows[kind]};
    for (const WhySide* side : {&why.better, &why.worse}) {
      row.insert(row.end(), {with_commas(side->kept[kind].hits),
                             percent_text(side->kept[kind].idle_share, 1)});
    }
    grid.add(row);
  }
  return paragraph({"What each kept after the other had evicted it. In vain: the frames whose page "
                    "was not used again in them."},
                   markup) +
         "\n" + grid_text(grid, markup);
}

}  // namespace

std::string render_why(const Results& results, Markup markup) {
  std::string text;
  for (const CellResult& cell : results.cells) {
    if (!cell.why) continue;
    const Why& why = *cell.why;
    const std::string ending = std::string(trim(why.reason + " " + why.place));
    text += "\n" +
            heading_text(fmt::format("{} against {} on {}", cell_label(cell), why.worse.policy,
                                     cell.trace.name),
                         markup) +
            paragraph({fmt::format("{} misses{} against {}.", with_commas(why.better.misses),
                                   has_perfect_hints(cell) ? ", with perfect hints," : "",
                                   with_commas(why.worse.misses))},
                      markup) +
            "\n";
    if (why.better.only_hits != 0) text += parts_grid(cell, why, markup) + kept_grid(why, markup);
    text += markup == Markup::kPlain ? wrapped(ending) : paragraph({ending}, markup);
  }
  return text;
}

}  // namespace poolbench
