#include "base/wording.hpp"
#include "results/text/sections.hpp"

namespace poolbench {
namespace {

std::string shares_grid(const Runs& cells, const char* noun,
                        std::optional<std::vector<Share>> CellResult::*field, Markup markup) {
  constexpr std::size_t kMostRows = 8;
  constexpr auto kLeft = TextGrid::Align::kLeft;
  TextGrid grid({{"frames"},
                 {"noise"},
                 {"policy", kLeft},
                 {noun, kLeft},
                 {"of", kLeft},
                 {"references"},
                 {"misses"},
                 {"share"},
                 {"write-backs"}});
  bool has_rows = false;
  for (const CellResult* cell : cells) {
    if (!(cell->*field)) continue;
    std::vector<Share> shares = *(cell->*field);
    if (field == &CellResult::by_table && shares.size() > kMostRows) {
      Share rest{"(" + counted(shares.size() - kMostRows + 1, "other") + ")"};
      for (auto share = shares.begin() + kMostRows - 1; share != shares.end(); ++share) {
        rest = {rest.name, rest.references + share->references, rest.misses + share->misses,
                rest.write_backs + share->write_backs};
      }
      shares[kMostRows - 1] = rest;
    }
    shares.resize(std::min(shares.size(), kMostRows));
    for (const Share& share : shares) {
      const bool is_first = &share == shares.data();
      const double part =
          static_cast<double>(share.misses) / std::max(static_cast<double>(cell->misses), 1.0);
      grid.add({is_first ? with_commas(cell->frames) : "",
                is_first && cell->hint_noise.value != 0 ? number_text(cell->hint_noise.value) : "",
                is_first ? policy_label(*cell) : "", share.name, share.table.value_or(""),
                with_commas(share.references), with_commas(share.misses), percent_text(part, 1),
                with_commas(share.write_backs)});
      has_rows = true;
    }
  }
  return has_rows ? grid_text(grid, markup) : "";
}

}  // namespace

std::string shares_text(const Runs& cells, Markup markup) {
  return shares_grid(cells, "table", &CellResult::by_table, markup) +
         shares_grid(cells, "page", &CellResult::by_page, markup);
}

}  // namespace poolbench
