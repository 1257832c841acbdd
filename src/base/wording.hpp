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
/// "870 ns", "41.2 us", "3.5 min"
std::string duration_text(double seconds);
/// "1.5 GiB"
std::string bytes_text(double bytes);

}  // namespace poolbench
