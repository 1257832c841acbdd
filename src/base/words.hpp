// Small text helpers, for the names and numbers that users type and that files hold.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace poolbench {

using Words = std::vector<std::string>;

inline bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }
std::string lower(std::string_view text);
bool equals_ignoring_case(std::string_view text, std::string_view lower_case);
std::string_view trim(std::string_view text);
/// The trimmed pieces between separators, empty ones included.
Words split(std::string_view text, char separator);
std::string join(const Words& words, std::string_view separator = ", ");

/// Whether the byte is an ASCII control character other than a tab or a line end.
bool is_control(char letter);
/// The text as valid UTF-8. A byte that belongs to no valid sequence is read as Latin-1.
std::string to_utf8(std::string_view bytes);
/// to_utf8(), with control characters spelled out so that they cannot act on a terminal.
std::string printable(std::string_view bytes);
/// Users' text for a message: printable, in quotes, and cut if long.
std::string in_quotes(std::string_view text);

/// "unknown policy 'lur'; did you mean 'lru'?", or the choices when none is near.
std::string unknown_name(std::string_view kind, std::string_view typed, const Words& known);

/// A finite decimal number, with an optional k, M or G for powers of 1,000.
std::optional<double> parse_quantity(std::string_view text);
/// The shortest text that reads back as the same number; "all" for infinity.
std::string number_text(double value);

/// Takes the characters that pass the test off the front of the text.
template <class Test>
void drop_while(std::string_view& text, Test test) {
  while (!text.empty() && test(text.front())) text.remove_prefix(1);
}

/// Whether the word is in `list`, which is words separated by single spaces.
bool is_among(std::string_view word, std::string_view list);

/// The name's words in lower case, without digits or punctuation: "ioSize_KB2" gives io, size, kb.
Words words_in_name(std::string_view name);

}  // namespace poolbench
