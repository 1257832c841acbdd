// Sorts cells into scenarios, so that a plot never draws unlike cells as rivals.
#pragma once

#include "answers/summary/study.hpp"

namespace poolbench {

/// One trace under one choice of settings, at any number of pool sizes. It is narrower than a Case,
/// which joins seeds, engines and machines.
struct Scenario {
  std::string key{};               ///< shared only by files that disagree on the scenario's cells
  std::vector<StudyCell> cells{};  ///< finished, and one for each label and size
  Words remarks{};                 ///< what is unusual about it, or sets it apart from another

  [[nodiscard]] const CellResult& first() const { return *cells.front().result; }
};

/// In order of first appearance. Throws InputError if one file has two results for a cell.
std::vector<Scenario> scenarios_of(const Study& study, const std::vector<StudyCell>& finished);

/// The same for cells that ran under the same settings, on any trace and at any size.
std::string settings_key(const Study& study, const StudyCell& cell);
/// The same for cells that also share their trace.
std::string scenario_key(const Study& study, const StudyCell& cell);

/// "direct I/O", or nothing for a cell that did none.
std::string io_text(const CellResult& cell);

}  // namespace poolbench
