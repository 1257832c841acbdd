#pragma once

#include <deque>

#include "answers/summary/summary.hpp"
#include "cli/command.hpp"

namespace poolbench {

/// The options that `summary`, `plot` and `report` share: which cells, and against what.
class StudyOptions {
 public:
  /// With the command's own options after the files.
  Options options(const Options& own);

  /// Reads the files, which it keeps, and leaves out the other traces and sizes. Throws InputError.
  Study read();

  [[nodiscard]] const Words& paths() const { return paths_; }
  [[nodiscard]] const Words& namings() const { return namings_; }
  [[nodiscard]] SummaryOptions summary_options() const;
  [[nodiscard]] bool has_sizes() const { return !frames_.empty(); }
  [[nodiscard]] bool has_filter() const {
    return !traces_.empty() || !policies_.empty() || has_sizes();
  }

 private:
  Words paths_;
  Words namings_;
  Words traces_;
  Words policies_;
  Words frames_;
  std::string against_;
  std::string measure_;
  std::deque<Results> files_;
};

}  // namespace poolbench
