#include "sources/toolkit/probe.hpp"

#include <set>

#include "base/numbers.hpp"

namespace poolbench {
namespace {

// A negative or overlong number counts as a name, since it may be a hash. A fraction does not.
bool is_name(std::string_view page) {
  return !page.empty() && !try_whole_number(page) &&
         (!looks_numeric(page) || page.find_first_of(".,+") == std::string_view::npos);
}

}  // namespace

bool are_hashes(const Words& pages) {
  constexpr std::size_t kShortestHash = 6;
  const std::set<std::string_view> distinct(pages.begin(), pages.end());
  const auto is_long = [](std::string_view page) { return page.size() >= kShortestHash; };
  const auto is_long_name = [&](std::string_view page) { return is_long(page) && is_name(page); };
  const auto count = std::ssize(distinct);
  return count != 0 && 10 * std::ranges::count_if(distinct, is_long) >= 9 * count &&
         4 * std::ranges::count_if(distinct, is_long_name) >= count;
}

bool are_mostly_names(const Words& pages) {
  const auto is_word = [](std::string_view page) { return is_name(page) && !looks_numeric(page); };
  return 2 * std::ranges::count_if(pages, is_word) > std::ssize(pages);
}

bool are_addresses(const Words& pages, bool must_crowd) {
  constexpr std::uint64_t kSecondPage = 0x1000;
  constexpr unsigned kAddressBits = 48;
  std::set<std::uint64_t> addresses;
  std::set<std::uint64_t> regions;
  bool is_hex = false;
  bool has_digit = false;
  for (const std::string& page : pages) {
    const auto address = try_hex_number(page);
    if (!address || (*address >> kAddressBits != 0 && ~*address >> kAddressBits != 0)) return false;
    // A decimal number is no proof, unless it is padded as addresses are.
    is_hex |= page.find_first_not_of("0123456789") != std::string::npos ||
              (page[0] == '0' && (page.size() == 8 || page.size() == 16));
    has_digit |= page.find_first_of("0123456789") != std::string::npos;
    addresses.insert(*address);
    regions.insert(*address >> (*address >> 24U == 0 ? 12U : 16U));
  }
  if (!is_hex || !has_digit || *addresses.rbegin() < kSecondPage) return false;
  return !must_crowd || (regions.size() * 4 <= addresses.size() * 3 && *regions.rbegin() != 0);
}

bool is_binary_address(std::string_view word) {
  return word.size() > 16 && word.size() <= 64 &&
         word.find_first_not_of("01") == std::string_view::npos;
}

bool are_decimal_addresses(const Words& pages) {
  constexpr std::uint64_t kLeastAddress = 1U << 16U;
  std::set<std::uint64_t> addresses;
  std::set<std::uint64_t> regions;
  for (const std::string& page : pages) {
    const std::uint64_t address = try_whole_number(page).value_or(0);
    addresses.insert(address);
    regions.insert(address >> 12U);
  }
  const auto aligned = std::ranges::count_if(addresses, [](std::uint64_t address) {
    return address >= kLeastAddress && address % 4 == 0;
  });
  return aligned > 2 && aligned * 3 >= std::ssize(addresses) * 2 &&
         regions.size() * 4 <= addresses.size() * 3;
}

}  // namespace poolbench
