// The cells of one or more results, chosen to be compared.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "answers/summary/trace_titles.hpp"
#include "base/words.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

struct StudyCell {
  const CellResult* result = nullptr;
  std::size_t file = 0;
  std::size_t run = 0;    ///< its place in the file
  bool is_chosen = true;  ///< if not, it may still serve as the baseline
};

/// It points into the results, which must outlive it.
struct Study {
  Words paths;
  std::vector<const Results*> files;
  std::vector<StudyCell> cells;
  TraceTitles titles;

  void add(const std::string& path, const Results& results);
  /// Once the files are added; see titles_of().
  void title_traces(const Words& namings = {});
  [[nodiscard]] const std::string& title_of(const CellResult& cell) const {
    return titles.at(cell.trace.name);
  }
  /// The interrupted runs and missing shards, as sentences.
  [[nodiscard]] Words unfinished_parts() const;
  /// What was never run, failed or is not exact, as sentences.
  [[nodiscard]] Words cautions() const;
};

/// The study, split so that in each part every policy was run on every trace and size, unless its
/// own experiment has holes. In order of first appearance.
std::vector<Study> sections_of(const Study& study);

/// "a, b and c", or "a, b, c and 4 more"
std::string listed(Words names, std::size_t most = 4);

// What a cell's pool size is called, so that traces of any size can be set side by side.

struct SizeName {
  std::string text;      ///< "5%", "1000", "128MiB" or "about 5%"
  bool is_exact = true;  ///< if not, several sizes of one trace may have it
};

/// One for each cell: the size as requested, or else what the traces' sizes have in common.
std::vector<SizeName> name_sizes(const std::vector<StudyCell>& cells);

/// With the unit, where the text has none: "1,000 frames".
std::string size_in_words(const std::string& size);

}  // namespace poolbench
