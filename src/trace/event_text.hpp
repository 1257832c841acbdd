#pragma once

#include <array>
#include <string>

#include "trace/trace.hpp"

namespace poolbench {

/// As the text format writes it after the page: "", " w hate", " pin".
std::string kind_words(EventKind kind);

/// All that follows the page on a line of the text format, with the newline.
class LineEndings {
 public:
  /// It lasts until the next call.
  const std::string& of(EventKind kind, const RingUse& ring);

 private:
  std::array<std::string, EventKind::kValues> by_kind_;
  std::string with_ring_;
};

/// Enough to show how a file was read.
Words first_events(const Trace& trace);

}  // namespace poolbench
