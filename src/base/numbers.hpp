// Strict parsing of the numbers in a file, and a median. Errors give the cause but not the place.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace poolbench {

/// Whether the text is written as a number of any sort: "12", "0x1f", "-3", "1.23E+15".
bool looks_numeric(std::string_view text);

/// Decimal or 0x, or an exact "42.0" or "4.20e+01". Empty for anything else.
std::optional<std::uint64_t> try_whole_number(std::string_view text);
/// The same, but throws InputError. `role` names the value in the message, as in "size".
std::uint64_t whole_number(std::string_view text, std::string_view role);

/// These read hexadecimal digits, with or without 0x.
std::optional<std::uint64_t> try_hex_number(std::string_view text);
std::uint64_t hex_number(std::string_view text, std::string_view role);

/// Throws InputError if the text begins with a failed formula, such as #N/A: a value was lost.
void refuse_formula_error(std::string_view text);
/// Whether the text is a long number that a spreadsheet has rounded, such as "1.23E+15".
bool looks_rounded(std::string_view text);

/// `values` must not be empty.
inline double median_of(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[(values.size() - 1) / 2] / 2 + values[values.size() / 2] / 2;
}

}  // namespace poolbench
