#include "base/words.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

namespace poolbench {
namespace {

bool is_capital(char letter) { return letter >= 'A' && letter <= 'Z'; }
bool is_small_letter(char letter) { return letter >= 'a' && letter <= 'z'; }

char lower_letter(char letter) {
  return is_capital(letter) ? static_cast<char>(letter - 'A' + 'a') : letter;
}

// The length of the well-formed UTF-8 sequence at the start (Unicode, table 3-7), or 0.
std::size_t utf8_length(std::string_view text) {
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(text[at]); };
  const unsigned lead = byte(0);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const std::size_t length = lead < 0xe0 ? 2 : (lead < 0xf0 ? 3 : 4);
  if (text.size() < length) return 0;
  for (std::size_t at = 1; at < length; ++at) {
    if ((byte(at) & 0xc0U) != 0x80) return 0;
  }
  const bool overlong = (lead == 0xe0 && byte(1) < 0xa0) || (lead == 0xf0 && byte(1) < 0x90);
  const bool no_character = (lead == 0xed && byte(1) > 0x9f) || (lead == 0xf4 && byte(1) > 0x8f);
  return overlong || no_character ? 0 : length;
}

// The fewest edits that turn one text into the other. A swap of neighbours counts as one edit.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  for (std::size_t i = 1; i <= from.size(); ++i) {
    const std::vector<std::size_t> two_above = above;
    above = row;
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t change = from[i - 1] == to[j - 1] ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

std::string without_dashes(std::string_view name) {
  std::string letters = lower(name.substr(0, 100));
  std::erase_if(letters, [](char letter) { return letter == '-' || letter == '_'; });
  return letters;
}

}  // namespace

std::string lower(std::string_view text) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), lower_letter);
  return result;
}

bool equals_ignoring_case(std::string_view text, std::string_view lower_case) {
  return std::equal(text.begin(), text.end(), lower_case.begin(), lower_case.end(),
                    [](char left, char right) { return lower_letter(left) == right; });
}

std::string_view trim(std::string_view text) {
  drop_while(text, is_blank);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

Words split(std::string_view text, char separator) {
  Words pieces;
  for (;;) {
    const std::size_t end = text.find(separator);
    pieces.emplace_back(trim(text.substr(0, end)));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::string join(const Words& words, std::string_view separator) {
  std::string result;
  for (const std::string& word : words) {
    if (&word != words.data()) result += separator;
    result += word;
  }
  return result;
}

bool is_control(char letter) {
  const bool is_layout = letter == '\t' || letter == '\n' || letter == '\r';
  return (static_cast<unsigned char>(letter) < ' ' && !is_layout) || letter == '\x7f';
}

std::string to_utf8(std::string_view bytes) {
  std::string result;
  while (!bytes.empty()) {
    const std::size_t length = utf8_length(bytes);
    result += bytes.substr(0, length);
    if (length == 0) {
      const auto byte = static_cast<unsigned char>(bytes[0]);
      result += static_cast<char>(0xc0U | (byte >> 6U));
      result += static_cast<char>(0x80U | (byte & 0x3fU));
    }
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string printable(std::string_view bytes) {
  constexpr std::string_view kHex = "0123456789abcdef";
  const std::string text = to_utf8(bytes);
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool high_control = text[at] == '\xc2' && static_cast<unsigned char>(text[at + 1]) < 0xa0;
    if (high_control) ++at;
    const auto byte = static_cast<unsigned char>(text[at]);
    if (high_control || byte < 0x20 || byte == 0x7f) {
      result += {'\\', 'x', kHex[byte >> 4U], kHex[byte & 0xfU]};
    } else {
      result += text[at];
    }
  }
  return result;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  return "'" + printable(text.substr(0, kLongest)) + (text.size() > kLongest ? "...'" : "'");
}

std::string unknown_name(std::string_view kind, std::string_view typed, const Words& known) {
  const std::string message = "unknown " + std::string(kind) + " " + in_quotes(typed);
  const std::string letters = without_dashes(typed);
  const std::string* nearest = nullptr;
  std::size_t least = std::min(letters.size(), letters.size() / 4 + 2);
  for (const std::string& name : known) {
    const std::size_t distance = edit_distance(letters, without_dashes(name));
    if (distance < least) {
      least = distance;
      nearest = &name;
    }
  }
  if (nearest != nullptr) return message + "; did you mean '" + *nearest + "'?";
  return message + (known.empty() ? "; there are none" : "; choose from " + join(known));
}

std::optional<double> parse_quantity(std::string_view text) {
  std::string digits = lower(trim(text));
  // The suffix becomes an exponent, because multiplying would not make 1.1k exactly 1,100.
  const std::size_t suffix =
      digits.empty() ? std::string::npos : std::string("kmg").find(digits.back());
  if (suffix != std::string::npos) {
    digits.back() = 'e';
    digits += std::to_string(3 * (suffix + 1));
  }
  double value = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  if (error != std::errc{} || stop != end || !std::isfinite(value)) return std::nullopt;
  return value + 0.0;  // no negative zero
}

std::string number_text(double value) {
  if (std::isinf(value)) return "all";
  std::array<char, 32> text{};
  const bool is_plain = std::abs(value) < 1e16 && (value == 0 || std::abs(value) > 1e-7);
  const auto style = is_plain ? std::chars_format::fixed : std::chars_format::scientific;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, style).ptr};
}

bool is_among(std::string_view word, std::string_view list) {
  if (word.empty() || word.find(' ') != std::string_view::npos) return false;
  for (std::size_t at = 0; (at = list.find(word, at)) != std::string_view::npos; ++at) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

Words words_in_name(std::string_view name) {
  Words words;
  char before = ' ';
  for (const char letter : name) {
    const bool goes_on = is_capital(before) || (is_small_letter(before) && !is_capital(letter));
    before = letter;
    if (!is_capital(letter) && !is_small_letter(letter)) continue;
    if (!goes_on) words.emplace_back();
    words.back() += lower({&letter, 1});
  }
  return words;
}

}  // namespace poolbench
