#pragma once

#include <filesystem>

#include "base/words.hpp"
#include "cli/amounts.hpp"
#include "cli/command.hpp"
#include "cli/trace_options.hpp"
#include "experiment/experiment.hpp"
#include "results/text/render.hpp"

namespace poolbench {

/// The options that `run` and `curve` share.
class ExperimentOptions {
 public:
  explicit ExperimentOptions(const char* frames_help) : frames_help_(frames_help) {}

  /// With the command's own options in their place.
  Options options(const Options& own);

  /// Applies the experiment file, loads plugins, and checks the values and the outputs.
  /// Sources, policies and frames are empty if none were given. Throws InputError.
  Experiment settle(Options& parsed, const std::string* other_output = nullptr);

  [[nodiscard]] const std::string& json_path() const { return json_; }
  [[nodiscard]] bool has_csv() const { return !csv_.empty(); }
  [[nodiscard]] bool takes_standard_output() const;
  [[nodiscard]] bool has_threads() const { return !threads_.empty(); }

  /// Writes the files, then the table, and reports failed cells. Returns the exit status.
  int publish(Results results, std::string (*render)(const Results&, Markup)) const;

 private:
  [[nodiscard]] std::vector<TraceSource> sources(const Options& parsed,
                                                 const std::string& folder) const;

  const char* frames_help_;
  TraceOptions reading_;
  Words files_;
  Words workloads_;
  Words reference_strings_;
  bool has_ref_words_ = false;
  Words policies_;
  Words frames_;
  Words hint_noises_;
  Words plugins_;
  std::string warmup_ = "0";
  std::string hints_ = "trace";
  std::string write_cost_ = "1";
  std::string config_;
  std::string threads_;
  bool forces_pool_ = false;
  Words seeds_;
  std::string json_;
  std::string csv_;
  std::string markdown_;
  Words outputs_;     // those three, and any of the command's own
  Words standalone_;  // the command, if it took settings from an experiment file
};

/// Gives each option that the command line left out its values from an INI file, whose keys are
/// the options' names. Inputs on the command line replace all of the file's. Paths other than
/// those of traces are made relative to the file. Throws InputError, with the line.
void apply_experiment_file(const std::string& path, Options& options);

/// The command line that gives those inputs and options without an experiment file.
Words spelled_out(const Options& options, const std::vector<TraceSource>& sources);

/// The keys of the options that name inputs.
inline const Words kInputKeys{"trace", "workload", "refs"};

/// The files that a shell pattern matches from the folder, in byte order and spelled from there.
/// A name that exists, or has no wildcard, stands for itself. Throws InputError if none matches.
Words files_matching(const std::string& pattern, const std::filesystem::path& folder);

}  // namespace poolbench
