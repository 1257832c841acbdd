// Keeps each cell as it ends, so that --resume can go on after the program was killed.
#pragma once

#include <functional>
#include <optional>

#include "base/file.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

/// The file RESULTS.partial, beside a result file that is yet to be written. Its first line names
/// the build, and each other line is a cell.
class CellJournal {
 public:
  /// Adds to the journal of an earlier run if `resumes`, and otherwise replaces that at the first
  /// cell. A result file that is no regular file gets no journal.
  CellJournal(const std::string& result_file, const Json& tool, bool resumes);

  /// A failure only ends the journal, with a note.
  void add(const CellResult& cell);

  /// Calls visit(tool, cell) for each cell in the journal beside that file. Says whether the result
  /// file itself still counts, which it does not if the journal's run was going to replace it.
  /// Throws InputError.
  static bool read_beside(const std::string& result_file,
                          const std::function<void(const Json&, const CellResult&)>& visit);
  static void remove_beside(const std::string& result_file);

 private:
  void open();

  std::string path_;  // empty if there is no journal
  Json head_;
  std::optional<File> file_;
};

}  // namespace poolbench
