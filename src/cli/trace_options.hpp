#pragma once

#include "cli/command.hpp"
#include "trace_file/format.hpp"

namespace poolbench {

/// Where a trace comes from.
struct TraceSource {
  enum class Kind : std::uint8_t { kFile, kWorkload, kReferenceString };

  Kind kind;
  std::string name;      ///< the path, spec or string as the user wrote it
  std::string folder{};  ///< what a relative path starts from; empty for the working folder

  [[nodiscard]] std::string path() const;
};

/// The options of every command that reads traces.
class TraceOptions {
 public:
  void add_to(Options& options);
  /// Throws InputError.
  [[nodiscard]] ReadOptions read_options() const;

 private:
  std::string format_;
  std::string columns_;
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

/// Shows progress on a terminal.
Trace load_trace(const TraceSource& source, const ReadOptions& options,
                 std::uint64_t seed = kDefaultSeed);

/// "2 blank lines, 1 title line"
std::string skipped_text(const ReadReport& report);
/// Notes what makes the trace doubtful, if anything.
void note_warnings(const Trace& trace);
/// Notes that, and what the reader left out.
void note_omissions(const Trace& trace);

}  // namespace poolbench
