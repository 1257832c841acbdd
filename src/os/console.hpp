// Messages for the user. Results go to standard output, and everything else to standard error.
#pragma once

#include <string>
#include <string_view>

namespace poolbench {

/// Throws IoError if standard output cannot take it.
void print(std::string_view text);

/// printable(), but a message's indented lines, such as a traceback's, stay lines.
std::string printable_lines(std::string_view message);

// With control characters spelled out. Safe to call from any thread.
void print_note(std::string_view message);
/// With a command to paste, on a line of its own.
void print_note(std::string_view message, std::string_view command);
void print_error(std::string_view message);

/// Shows a line that the next message replaces, if standard error is a terminal. "" clears it.
void show_status(std::string_view line);

}  // namespace poolbench
