// How numbers are put into words, for every message and report.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace poolbench {

/// "1,234,567"
std::string with_commas(std::uint64_t number);
/// "1 page", "2,000 pages"
std::string counted(std::uint64_t number, std::string_view noun);
/// "+1,234", "-5" or "0"
std::string signed_text(std::int64_t number);
/// "1,234,568" for 1234567.8
std::string rounded_text(double number);
/// "12.50%" for 0.125
std::string percent_text(double share, int decimals = 2);
/// "+12.5%" for 0.125
std::string signed_percent_text(double share, int decimals);
/// "+1.25%", "-0.004%", "0%" or "from 0": with enough digits that no change reads as none.
std::string exact_change_text(double share);
/// "870 ns", "41.2 us", "3.5 min"
std::string duration_text(double seconds);
/// "1.5 GiB"
std::string bytes_text(double bytes);
/// "16 MiB", "0.25 MiB": one unit, for sizes that stand side by side.
std::string mebibytes_text(double bytes);
/// The text in lines of up to 100 columns, with control characters spelled out.
std::string wrapped(const std::string& text);

}  // namespace poolbench
