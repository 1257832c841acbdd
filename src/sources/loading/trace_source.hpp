// Loads a trace from a file, a workload or a reference string, and prints the notes about it.
#pragma once

#include "sources/toolkit/format.hpp"

namespace poolbench {

struct TraceSource {
  enum class Kind : std::uint8_t { kFile, kWorkload, kReferenceString };

  Kind kind;
  std::string name;        ///< the path, spec or string as the user wrote it
  std::string folder{};    ///< what a relative path starts from; empty for the working folder
  bool has_words = false;  ///< whether a reference string's named pages may have words after them

  [[nodiscard]] std::string path() const;
};

/// Shows progress on a terminal.
Trace load_trace(const TraceSource& source, const ReadOptions& options,
                 std::uint64_t seed = kDefaultSeed);

/// "2 blank lines, 1 title line"
std::string skipped_text(const ReadReport& report);
/// Prints the reader's warnings, and a warning if the recording lost events.
void note_warnings(const Trace& trace);
/// Prints those warnings, and what the reader left out or assumed.
void note_omissions(const Trace& trace);
/// After the first slow read, suggests a packed copy of the file.
void note_slow_read(const TraceSource& source, const ReadOptions& options, const Trace& trace);

}  // namespace poolbench
