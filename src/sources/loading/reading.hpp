// One attempt to read a file: it detects the format, refuses foreign files, and runs the reader.
#pragma once

#include <vector>

#include "sources/toolkit/format.hpp"
#include "sources/toolkit/probe.hpp"

namespace poolbench {

struct FormatFit {
  const FormatEntry* format;
  Fit fit;
};

/// How the options contradict each other; empty if they do not.
std::string conflict_in(const ReadOptions& options);

class Reading {
 public:
  /// Throws InputError for options that contradict each other.
  Reading(Input& input, const ReadOptions& options);

  /// Throws InputError with the cause alone.
  Trace read();

  // What the attempt saw, even if it failed.
  /// The file's first bytes, decoded if they are text, and with the skipped lines.
  [[nodiscard]] const Probe& start() const { return start_; }
  /// Null if the format could not be detected.
  [[nodiscard]] const FormatEntry* format() const { return format_; }
  [[nodiscard]] bool is_unsure() const { return format_ == nullptr && !fits_.empty(); }
  [[nodiscard]] std::uint64_t line_number() const { return input_.line_number(); }
  [[nodiscard]] bool is_text() const { return is_text_; }
  /// The formats that could fit, best first; none if the user named one.
  [[nodiscard]] const std::vector<FormatFit>& fits() const { return fits_; }

 private:
  void begin_text();
  void find_fits();
  const FormatEntry& detect_format();
  Trace load_selection(const FormatEntry& format);
  Trace build_selection(const FormatEntry& format);

  Input& input_;
  const ReadOptions& options_;
  const FormatEntry* format_ = nullptr;
  Probe start_;
  Probe probe_;  // like start_, but after the lines that --skip-lines drops
  bool is_text_ = false;
  std::vector<FormatFit> fits_;
};

/// Throws InputError, with the remedy, for a kind of file that is known and is not read.
void refuse_foreign_file(const Probe& probe);

/// The remedy for known kinds of text that no format reads, such as JSON; null for any other text.
const char* foreign_text_remedy(const Probe& probe);

}  // namespace poolbench
