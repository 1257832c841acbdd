#include "results/text/sections.hpp"

#include <fmt/format.h>

#include <tuple>

#include "base/spec.hpp"
#include "base/wording.hpp"
#include "results/identity.hpp"
#include "sources/workloads/workload.hpp"

namespace poolbench {

Runs runs_of(const Results& results) {
  Runs cells;
  for (const CellResult& cell : results.cells) cells.push_back(&cell);
  return cells;
}

std::vector<Runs> runs_by_trace(const Results& results) {
  return grouped_by(runs_of(results), [](const CellResult& cell) {
    return std::tuple(cell.trace.name, cell.trace.format, cell.trace.digest, cell.seed);
  });
}

bool has_several_seeds(const Results& results) {
  return std::ranges::any_of(results.cells, [&](const CellResult& cell) {
    return cell.seed != results.cells.front().seed;
  });
}

std::string policy_label(const CellResult& cell) {
  return cell.policy + (cell.hints == "oracle" && cell.uses_hints ? " (oracle)" : "");
}

std::string trace_heading(const Runs& cells, bool names_seed, Markup markup) {
  const CellResult& cell = *cells.front();
  const TraceSummary& trace = cell.trace;
  const std::string& name = trace.name;
  Words facts{counted(trace.references, "reference"), counted(trace.distinct_pages, "page")};
  if (trace.writes != 0) facts.push_back(counted(trace.writes, "write"));
  for (const std::string& flaw : trace.flaws()) facts.push_back("its recording " + flaw);
  if (names_seed) facts.push_back("seed " + std::to_string(cell.seed));
  if (cell.warmup != 0) facts.push_back("a warm-up of " + with_commas(cell.warmup));
  if (cell.hints == "oracle") {
    facts.emplace_back("oracle hints, which read the future");
  } else if (cell.hints != "trace") {
    facts.emplace_back(cell.hints == "scan" ? "scan hints" : "no hints");
  } else if (std::ranges::any_of(cells, [](const auto* own) { return has_perfect_hints(*own); })) {
    facts.emplace_back("perfect hints");
  }
  Words lines{join(facts)};
  if (trace.format == "workload") {
    lines.insert(lines.begin(), Workloads::find(spec_name(name)).description.summary);
  }
  if (markup == Markup::kMarkdown)
    return heading_text(name, markup) + paragraph(lines, markup) + "\n";
  return printable(name) + "\n  " + join(lines, "\n  ") + "\n\n";
}

bool has_noise(const Runs& cells) {
  return std::ranges::any_of(cells,
                             [](const CellResult* cell) { return cell->hint_noise.value != 0; });
}

std::string failure_text(const CellResult& cell) {
  return "failed: " + (cell.frames_needed ? "too few frames" : split(*cell.error, '\n')[0]);
}

std::string heading_text(const std::string& title, Markup markup) {
  return (markup == Markup::kMarkdown ? "### " + markdown_text(title) : printable(title)) + "\n\n";
}

std::string grid_text(const TextGrid& grid, Markup markup) {
  return (markup == Markup::kMarkdown ? grid.markdown() : grid.plain()) + "\n";
}

std::string paragraph(const Words& lines, Markup markup) {
  std::string text;
  for (const std::string& line : lines) {
    text += markup == Markup::kMarkdown ? "- " + markdown_text(line) : printable(line);
    text += '\n';
  }
  return text;
}

}  // namespace poolbench
