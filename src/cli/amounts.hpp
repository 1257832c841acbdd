// Numbers as options spell them. Every function throws InputError that names the option.
#pragma once

#include <cstdint>
#include <string>

#include "base/amount.hpp"
#include "base/words.hpp"

namespace poolbench {

/// "1000" or "64k".
std::uint64_t parse_count(const std::string& option, const std::string& text, double minimum,
                          double maximum);
/// "0.25" or "25%".
double parse_share(const std::string& option, const std::string& text);
/// "4096" or "8KiB".
std::uint64_t parse_page_size(const std::string& text);
/// "1000", "64k", "128MiB" or "10%".
Amount parse_frames(const std::string& text);
/// "20000" or "10%".
Amount parse_count_or_share(const std::string& option, const std::string& text);

/// The items of lists that are split by commas.
Words list_items(const Words& lists);
/// The same for sizes of pools, where "3-5" stands for 3, 4 and 5.
Words size_items(const Words& lists);

}  // namespace poolbench
