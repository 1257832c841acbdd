#pragma once

#include <array>
#include <string>

#include "trace/trace.hpp"

namespace poolbench {

/// The words that the text format writes after a page, such as "", " w hate" or " pin".
std::string kind_words(EventKind kind);

/// All that follows the page on a line of the text format, with the newline.
class LineEndings {
 public:
  /// The string is valid until the next call.
  const std::string& of(EventKind kind, const RingUse& ring);

 private:
  std::array<std::string, EventKind::kValues> by_kind_;
  std::string with_ring_;
};

/// The trace's first few events as text, to show the user how a file was read.
Words first_events(const Trace& trace);

}  // namespace poolbench
