#pragma once

#include "cli/command.hpp"
#include "sources/loading/read_trace.hpp"
#include "sources/loading/trace_source.hpp"

namespace poolbench {

inline constexpr const char* kRefWordsHelp =
    "In --refs, read w, hate, pin and so on after a named page too, as in \"A w B hate\"";

/// The options of every command that reads traces.
class TraceOptions {
 public:
  void add_to(Options& options);
  /// Throws InputError.
  [[nodiscard]] ReadOptions read_options() const;

 private:
  std::string format_;
  std::string columns_;
  std::string writes_;
  std::string skipped_lines_;
  std::string page_size_;
  std::string skip_;
  std::string limit_;
};

/// The options of every command that writes a trace.
class TraceDestination {
 public:
  void add_to(Options& options, const char* format_names = "--to");
  /// Call before the work. Throws InputError.
  void check(const Words& inputs) const;
  void write(const Trace& trace) const;
  /// For a writer of the text format alone. Throws InputError if another is asked for.
  [[nodiscard]] const std::string& text_path() const;

 private:
  std::string path_;
  std::string format_;
};

/// What follows a refusal's message: the file's first row, and a command that reads it.
/// `parsed` are the options of the command that was refused. Users' text is printable.
std::string remedy_text(const RefusedTrace& refusal, const Options& parsed);

}  // namespace poolbench
