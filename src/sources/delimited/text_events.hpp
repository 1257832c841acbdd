// Two readers of the text format's events: one for reference strings, such as "1 2 3 1" or "1 pin 2
// w 3 hate 1 unpin", and the fast path for files with one page on each line.
#pragma once

#include "sources/bytes/input.hpp"
#include "sources/delimited/fields.hpp"
#include "trace/trace_builder.hpp"

namespace poolbench {

/// Words of the text format describe the page before them if that is a number. After a name they
/// do so only with `has_words`, since they are valid names too: "A R W" is three pages.
void add_references(const Fields& fields, bool has_words, TraceBuilder& trace);

/// The trace that --refs gives. Throws InputError.
Trace read_references(const std::string& text, bool has_words, const Selection& selection);

/// The text format's fast path. It takes buffered lines while they are a decimal number and the
/// usual words for a reference, and leaves any other line to the general parser.
void read_plain_lines(Input& input, TraceBuilder& trace);

}  // namespace poolbench
