#include <fmt/format.h>

#include <cmath>

#include "base/wording.hpp"
#include "results/text/sections.hpp"

namespace poolbench {
namespace {

Words load_row(const CellResult& cell, bool is_noisy) {
  Words row{with_commas(cell.frames),
            is_noisy ? number_text(cell.hint_noise.value) : "",
            policy_label(cell),
            with_commas(cell.clients.value_or(1)),
            cell.latch.value_or(""),
            cell.cleaners.value_or(0) != 0 ? with_commas(*cell.cleaners) : "",
            cell.rate ? rounded_text(cell.rate->value) : ""};
  if (cell.error) {
    row.push_back(failure_text(cell));
    return row;
  }
  const LatencySummary& latency = cell.latency_ns->all;
  const double client_seconds = cell.seconds * static_cast<double>(*cell.clients);
  row.insert(
      row.end(),
      {(cell.rate_kept.value_or(true) ? "" : "! ") + rounded_text(*cell.references_per_second),
       duration_text(latency.p50->value / 1e9), duration_text(latency.p99->value / 1e9),
       percent_text(*cell.latch_wait_seconds / client_seconds, 1),
       (cell.varies() ? "~" : "") + percent_text(cell.hit_ratio), with_commas(cell.write_backs()),
       with_commas(*cell.writes_waited_for)});
  return row;
}

// Names the cell that the load moved furthest from its exact count, if that is far.
Words notes_on_crowding(const Results& results) {
  constexpr double kLeastShift = 0.02;  // in the hit ratio
  const auto exact_ratio = [](const CellResult& cell) {
    return 1 - static_cast<double>(cell.misses_in_order.value_or(cell.misses)) /
                   static_cast<double>(cell.references);
  };
  const auto shift = [&](const CellResult& cell) {
    return cell.error ? 0 : std::abs(cell.hit_ratio - exact_ratio(cell));
  };
  const CellResult& most = *std::ranges::max_element(results.cells, {}, shift);
  if (shift(most) < kLeastShift) return {};
  const auto moved = static_cast<std::uint64_t>(std::ranges::count_if(
      results.cells, [&](const CellResult& cell) { return shift(cell) >= kLeastShift; }));
  Words lines{
      fmt::format("The load changed the hit ratio of {}; most of all, {} has {} with {}, and {} "
                  "with one.",
                  counted(moved, "cell"), policy_label(most), percent_text(most.hit_ratio),
                  counted(*most.clients, "client"), percent_text(exact_ratio(most))),
      fmt::format("The clients pin up to {} of its {}, which the policy cannot evict, and their "
                  "references overtake each other.",
                  with_commas(std::min(*most.clients, most.frames)),
                  counted(most.frames, "frame"))};
  if (most.reads_future) {
    lines.emplace_back(
        "A policy that reads the future is misled by that order, and is no ceiling.");
  }
  return lines;
}

Words notes_on_order(const Results& results) {
  constexpr double kLeastShare = 0.1;
  double most = 0;
  for (const CellResult& cell : results.cells) {
    if (cell.error) continue;
    most = std::max(most, cell.order_wait_seconds.value_or(0) / cell.seconds /
                              static_cast<double>(cell.clients.value_or(1)));
  }
  if (most < kLeastShare) return {};
  return {"Clients spent up to " + percent_text(most, 0) +
          " of their time waiting for the trace's earlier pins and deletes, not for the pool."};
}

}  // namespace

std::string loads_grid(const Runs& trace, Markup markup) {
  using enum TextGrid::Align;
  TextGrid grid({{"frames"},
                 {"noise"},
                 {"policy", kLeft},
                 {"clients"},
                 {"latch", kLeft},
                 {"cleaners"},
                 {"rate"},
                 {"refs/s"},
                 {"p50"},
                 {"p99"},
                 {"latch wait"},
                 {"hit ratio"},
                 {"write-backs"},
                 {"waited for"}});
  const bool is_noisy = has_noise(trace);
  for (const Runs& size : grouped_by(trace, [](const CellResult& cell) { return cell.frames; })) {
    for (const CellResult* cell : size) grid.add(load_row(*cell, is_noisy));
  }
  return grid_text(grid, markup);
}

Words loads_legend(const Results& results) {
  Words lines{
      "latch wait: the share of the clients' time. waited for: writes that held a client up."};
  std::uint64_t most_clients = 0;
  bool has_varying = false;
  bool has_rate = false;
  bool has_fallen_behind = false;
  for (const CellResult& cell : results.cells) {
    most_clients = std::max(most_clients, cell.clients.value_or(1));
    has_varying |= cell.varies();
    has_rate |= cell.rate.has_value();
    has_fallen_behind |= !cell.rate_kept.value_or(true);
  }
  if (has_varying) lines.emplace_back("~ a measurement: these counts vary from run to run.");
  for (const Words& notes : {notes_on_crowding(results), notes_on_order(results)}) {
    lines.insert(lines.end(), notes.begin(), notes.end());
  }
  if (has_rate) lines.emplace_back("With a rate, latency counts from when a reference was due.");
  if (has_fallen_behind) {
    lines.emplace_back("! the rate was not kept, so latency grows with the length of the run.");
  }
  const std::uint64_t cores = results.header.at("machine").at("cores");
  if (most_clients > cores) {
    lines.push_back(fmt::format(
        "{} clients outnumber the {}: latency and latch waits include waiting for a core.",
        most_clients, counted(cores, "core")));
  }
  return lines;
}

}  // namespace poolbench
