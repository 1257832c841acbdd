// What `--by` found.
#include "base/sorting.hpp"
#include "base/wording.hpp"
#include "results/text/sections.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kMostListed = 8;  // of tables or pages
const Words kShareHeadings{"table", "page", "reuse distance, in pools", "time", "pages"};

std::string pool_text(const CellResult& cell) {
  const double noise = cell.hint_noise.value;
  return counted(cell.frames, "frame") + (noise != 0 ? ", noise " + number_text(noise) : "");
}

// The rows of `model`, with the figures of `cell`. Tables past the first few are summed.
std::vector<Share> shown_shares(const CellResult& cell, const CellResult& model, Breakdown by) {
  std::vector<Share> shares = *cell.by[by];
  if (by == kByPage) shares.resize(std::min(shares.size(), kMostListed));
  if (by != kByTable) return shares;
  const std::vector<Share>& order = *model.by[by];
  const std::size_t listed = order.size() > kMostListed ? kMostListed - 1 : order.size();
  std::vector<Share> rows;
  for (std::size_t at = 0; at < listed; ++at) rows.push_back({order[at].name});
  if (listed < order.size()) rows.push_back({"(" + counted(order.size() - listed, "other") + ")"});
  for (const Share& share : shares) {
    auto row = std::ranges::find(rows, share.name, &Share::name);
    if (row == rows.end() && listed == order.size()) continue;  // it has only a write-back
    if (row == rows.end()) --row;
    *row = {row->name, row->references + share.references, row->misses + share.misses,
            row->write_backs.value_or(0) + share.write_backs.value_or(0)};
  }
  return rows;
}

// Each cell's rows, one cell under another.
std::string stacked_grid(const Runs& cells, Breakdown by, Markup markup) {
  constexpr auto kLeft = TextGrid::Align::kLeft;
  TextGrid grid({{"frames"},
                 {"noise"},
                 {"policy", kLeft},
                 {kShareHeadings[by], kLeft},
                 {"of", kLeft},
                 {"references"},
                 {"misses"},
                 {"share"},
                 {"write-backs"}});
  for (const CellResult* cell : cells) {
    bool is_first = true;
    for (const Share& share : shown_shares(*cell, *cell, by)) {
      if (share.references + share.write_backs.value_or(0) == 0) continue;
      const double part =
          static_cast<double>(share.misses) / std::max(static_cast<double>(cell->misses), 1.0);
      grid.add({is_first ? with_commas(cell->frames) : "",
                is_first && cell->hint_noise.value != 0 ? number_text(cell->hint_noise.value) : "",
                is_first ? policy_label(*cell) : "", share.name, share.table.value_or(""),
                with_commas(share.references), with_commas(share.misses), percent_text(part, 1),
                share.write_backs ? with_commas(*share.write_backs) : ""});
      is_first = false;
    }
  }
  return grid_text(grid, markup);
}

using ShareCount = std::uint64_t (*)(const Share&);

// A column for the base, and two for each other cell.
std::string side_by_side_grid(const CellResult& base, std::span<const CellResult* const> others,
                              Breakdown by, ShareCount count_of, Markup markup) {
  std::vector<TextGrid::Heading> headings{
      {kShareHeadings[by], TextGrid::Align::kLeft}, {"references"}, {policy_label(base)}};
  std::vector<std::vector<Share>> columns;
  for (const CellResult* other : others) {
    headings.insert(headings.end(), {{policy_label(*other)}, {"difference"}});
    columns.push_back(shown_shares(*other, base, by));
  }
  TextGrid grid(headings);
  const std::vector<Share> rows = shown_shares(base, base, by);
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const std::uint64_t own = count_of(rows[at]);
    if (rows[at].references + own == 0) continue;
    Words row{rows[at].name, with_commas(rows[at].references), with_commas(own)};
    for (const std::vector<Share>& column : columns) {
      const std::uint64_t count = count_of(column.at(at));
      row.insert(row.end(),
                 {with_commas(count), signed_text(static_cast<std::int64_t>(count - own))});
    }
    grid.add(row);
  }
  return grid_text(grid, markup);
}

std::string rival_shares_text(Runs rivals, Breakdown by, Markup markup) {
  constexpr std::size_t kMostBeside = 4;
  sort_by(rivals, [](const CellResult* cell) { return cell->policy != "lru"; });
  const CellResult& base = *rivals.front();
  std::string text;
  const auto add = [&](const std::string& noun, ShareCount count_of) {
    text +=
        paragraph({noun + " by " + kBreakdownNames[by] + ", at " + pool_text(base) + ":"}, markup) +
        "\n";
    for (std::size_t at = 1; at < rivals.size(); at += kMostBeside) {
      const auto others = std::span(rivals).subspan(at, std::min(kMostBeside, rivals.size() - at));
      text += side_by_side_grid(base, others, by, count_of, markup);
    }
  };
  add("Misses", [](const Share& share) { return share.misses; });
  if (base.trace.writes != 0 && (by == kByTable || by == kByRange)) {
    add("Write-backs", [](const Share& share) { return share.write_backs.value_or(0); });
  }
  return text;
}

}  // namespace

std::string shares_text(const Runs& cells, Markup markup) {
  const auto pool_of = [](const CellResult& cell) { return pool_text(cell); };
  std::string text;
  for (const Breakdown by : {kByReuse, kByTime, kByRange, kByTable, kByPage}) {
    Runs found = cells;
    std::erase_if(found, [by](const CellResult* cell) { return !cell->by[by]; });
    Runs alone;
    for (const Runs& rivals : grouped_by(found, pool_of)) {
      if (by == kByPage || rivals.size() == 1) {
        alone.insert(alone.end(), rivals.begin(), rivals.end());
      } else {
        text += rival_shares_text(rivals, by, markup);
      }
    }
    if (!alone.empty()) text += stacked_grid(alone, by, markup);
  }
  return text;
}

}  // namespace poolbench
