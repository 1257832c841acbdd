#include "base/numbers.hpp"

#include <fmt/format.h>

#include <charconv>

#include "base/words.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

bool has_hex_prefix(std::string_view text) {
  return text.size() > 2 && text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
}

// Accepts ".0", and ",0" from a spreadsheet with decimal commas. "1,000" and "1.000" are refused,
// since they may mean a thousand.
bool is_zero_fraction(std::uint64_t whole, std::string_view tail) {
  const bool may_be_thousands = tail.size() == 4 && whole != 0 && whole < 1000;
  return tail.size() > 1 && (tail[0] == '.' || tail[0] == ',') && !may_be_thousands &&
         tail.find_first_not_of('0', 1) == std::string_view::npos;
}

// NumPy writes 42 as 4.200000000000000000e+01. That form is accepted, since it shows every digit,
// which 1.23E+15 does not.
std::optional<std::uint64_t> unrounded_scientific(std::uint64_t lead, std::string_view tail) {
  constexpr std::uint64_t kMostPlaces = 15;
  const std::size_t mark = std::min(tail.find("e+"), tail.find("E+"));
  if (lead > 9 || mark == std::string_view::npos || (mark != 0 && tail[0] != '.'))
    return std::nullopt;
  const std::string_view fraction = mark == 0 ? "" : tail.substr(1, mark - 1);
  std::uint64_t places = 0;
  const char* end = tail.data() + tail.size();
  const auto [stop, error] = std::from_chars(tail.data() + mark + 2, end, places);
  if (error != std::errc{} || stop != end || places > std::min(kMostPlaces, fraction.size()) ||
      fraction.find_first_not_of('0', places) != std::string_view::npos) {
    return std::nullopt;
  }
  for (const char digit : fraction.substr(0, places)) {
    if (!is_digit(digit)) return std::nullopt;
    lead = lead * 10 + static_cast<std::uint64_t>(digit - '0');
  }
  return lead;
}

const char* fault_of_number(std::string_view text) {
  if (!looks_numeric(text)) return "is not a number";
  if (text.front() == '-') return "is negative";
  if (has_hex_prefix(text) || std::ranges::all_of(text, is_digit)) {
    return "is past 2^64 - 1";
  }
  if (text.find_first_of("eE") != std::string_view::npos || text.ends_with(".0")) {
    return "was probably rounded by a spreadsheet; export the column as text";
  }
  return "is not a plain whole number";
}

}  // namespace

bool looks_numeric(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (has_hex_prefix(text)) {
    return text.find_first_not_of("0123456789abcdefABCDEF", 2) == std::string_view::npos;
  }
  const std::string_view whole = text;
  drop_while(text, is_digit);
  const bool has_point = text.starts_with('.') || text.starts_with(',');
  if (has_point) text.remove_prefix(1);
  drop_while(text, is_digit);
  if (whole.size() - text.size() == (has_point ? 1U : 0U)) return false;
  if (text.empty()) return true;

  // An exponent needs a point or a sign, as in "1.2e4" or "1e+4", since "12e4" may be a hash.
  if (text[0] != 'e' && text[0] != 'E') return false;
  const bool has_sign = text.size() > 1 && (text[1] == '+' || text[1] == '-');
  text.remove_prefix(has_sign ? 2 : 1);
  return (has_point || has_sign) && !text.empty() && std::ranges::all_of(text, is_digit);
}

std::optional<std::uint64_t> try_whole_number(std::string_view text) {
  constexpr std::uint64_t kLargestExactDouble = std::uint64_t{1} << 53U;
  const bool is_hex = has_hex_prefix(text);
  const char* end = text.data() + text.size();
  std::uint64_t value = 0;
  const auto [stop, error] = is_hex ? std::from_chars(text.data() + 2, end, value, 16)
                                    : std::from_chars(text.data(), end, value);
  if (error != std::errc{}) return std::nullopt;
  if (stop == end) return value;
  if (is_hex) return std::nullopt;
  const auto exact =
      is_zero_fraction(value, {stop, end}) ? value : unrounded_scientific(value, {stop, end});
  return exact && *exact < kLargestExactDouble ? exact : std::nullopt;
}

std::uint64_t whole_number(std::string_view text, std::string_view role) {
  if (const auto value = try_whole_number(text)) return *value;
  if (text.empty()) throw InputError(fmt::format("the {} is missing", role));
  throw InputError(fmt::format("the {} {} {}", role, in_quotes(text), fault_of_number(text)));
}

std::optional<std::uint64_t> try_hex_number(std::string_view text) {
  if (has_hex_prefix(text)) text.remove_prefix(2);
  std::uint64_t value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value, 16);
  if (error != std::errc{} || stop != text.data() + text.size()) return std::nullopt;
  return value;
}

std::uint64_t hex_number(std::string_view text, std::string_view role) {
  if (const auto value = try_hex_number(text)) return *value;
  throw InputError(
      fmt::format("the {} {} is not a number in hex of up to 64 bits", role, in_quotes(text)));
}

void refuse_formula_error(std::string_view text) {
  if (!text.starts_with('#')) return;
  for (const char* error : {"#N/A", "#REF!", "#VALUE!", "#NUM!", "#DIV/0!", "#NAME?"}) {
    if (text.starts_with(error)) throw InputError(in_quotes(text) + " is a spreadsheet's error");
  }
}

bool looks_rounded(std::string_view text) {
  return looks_numeric(text) && !has_hex_prefix(text) && !try_whole_number(text) &&
         text.find_first_of("eE") != std::string_view::npos;
}

}  // namespace poolbench
