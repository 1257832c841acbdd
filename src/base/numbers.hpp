// Reading the numbers in a file strictly. Errors name only the cause.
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
/// Throws InputError that says what is wrong with it. `role` is as in "size".
std::uint64_t whole_number(std::string_view text, std::string_view role);

/// With or without 0x.
std::optional<std::uint64_t> try_hex_number(std::string_view text);
std::uint64_t hex_number(std::string_view text, std::string_view role);

/// Throws InputError if the text begins with a failed formula, such as #N/A: a value was lost.
void refuse_formula_error(std::string_view text);
/// As a spreadsheet shows a long number: "1.23E+15".
bool looks_rounded(std::string_view text);

/// There must be a value.
inline double median_of(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[(values.size() - 1) / 2] / 2 + values[values.size() / 2] / 2;
}

}  // namespace poolbench
