// What `plot` and `report` share: the result files, the choice of cells, and the output.
#pragma once

#include <string>

#include "cli/study_options.hpp"
#include "results/json.hpp"

namespace poolbench {

class PlotRequest {
 public:
  using Wishes = Json;  ///< further fields of the request

  /// `own` are the command's other options.
  Options options(const char* output_help, const Options& own);

  [[nodiscard]] const std::string& output() const { return output_; }
  /// Whether one of the files is from `inspect --json`.
  [[nodiscard]] bool has_inspection() const;

  /// Checks the inputs, has the plotting package draw, and replaces the output.
  void draw(const Wishes& wishes);
  /// The same, for files from `inspect --json`.
  void draw_inspections(const Wishes& wishes) const;

 private:
  void send(Json request, const Wishes& wishes) const;

  StudyOptions study_;
  std::string output_;
  std::string title_;
};

/// The bytes of the picture or page. Prints the package's notes. Throws InputError if the package
/// refuses the request, and IoError if it fails or no Python can run it.
std::string draw_with_python(const Json& request);

}  // namespace poolbench
