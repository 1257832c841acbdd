// Guesses the width and byte order of the keys in a binary file, for Probe::key_shape().
#include <array>
#include <bit>
#include <numeric>
#include <vector>

#include "sources/toolkit/format.hpp"

namespace poolbench {
namespace {

// The share of the bytes that recur at that distance.
double recurrence(std::string_view bytes, std::size_t distance) {
  const unsigned equal = std::inner_product(bytes.begin() + distance, bytes.end(), bytes.begin(),
                                            0U, std::plus(), std::equal_to());
  return static_cast<double>(equal) / static_cast<double>(bytes.size() - distance);
}

// The size of records whose fields differ from each other; 0 if keys would explain the bytes.
std::size_t record_size(std::string_view bytes) {
  constexpr std::size_t kLargestRecord = 128;
  constexpr std::size_t kEnoughRecords = 16;
  constexpr double kClearLead = 0.15;
  if (bytes.size() < 8 * kEnoughRecords) return 0;
  double best = recurrence(bytes, 8) + kClearLead;
  std::size_t best_size = 0;
  for (std::size_t size = 5; size <= std::min(kLargestRecord, bytes.size() / kEnoughRecords);
       ++size) {
    const double share = recurrence(bytes, size);
    if (share == 1) return 0;  // a loop of keys
    if (share <= best) continue;
    best = share + kClearLead / 3;  // so that a multiple of the size does not win
    best_size = size;
  }
  return best_size;
}

void keep_distinct(std::vector<std::uint64_t>& keys) {
  std::sort(keys.begin(), keys.end());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
}

struct KeyBits {
  double size = 0;  // the mean bits of a key
  double gap = 0;   // the mean bits of the gap from a key to the next larger
};

KeyBits key_bits(std::string_view bytes, std::size_t width, bool is_big_endian) {
  std::vector<std::uint64_t> keys;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    keys.push_back(key_at(&bytes[at], width, is_big_endian));
  }
  keep_distinct(keys);
  KeyBits bits;
  std::uint64_t before = 0;
  for (const std::uint64_t key : keys) {
    bits.size += static_cast<double>(std::bit_width(key)) / static_cast<double>(keys.size());
    bits.gap +=
        static_cast<double>(std::bit_width(key - before)) / static_cast<double>(keys.size());
    before = key;
  }
  return bits;
}

// Tells 32-bit keys from 64-bit keys by the 32-bit words at even and at odd places. The two sets
// are alike for 32-bit keys, and differ if they are the halves of 64-bit keys.
std::size_t key_width(std::string_view bytes) {
  constexpr double kRandomBits = 29;
  std::array<std::vector<std::uint64_t>, 2> halves;
  const std::size_t pairs = bytes.size() / 8;
  for (std::size_t word = 0; word < 2 * pairs; ++word) {
    halves[word % 2].push_back(little_endian<std::uint32_t>(&bytes[4 * word]));
  }
  for (auto& half : halves) keep_distinct(half);
  const auto [few, many] = std::minmax({halves[0].size(), halves[1].size()});
  const auto shared = static_cast<std::size_t>(std::ranges::count_if(
      halves[0], [&](std::uint64_t word) { return std::ranges::binary_search(halves[1], word); }));
  const bool has_zero_half = few == 1 && (halves[0][0] == 0 || halves[1][0] == 0);
  if ((has_zero_half && many > 1) || few * 8 <= many) return 8;
  if (std::min(key_bits(bytes, 4, false).size, key_bits(bytes, 4, true).size) < kRandomBits)
    return 4;
  if (shared * 16 > pairs - many) return 4;
  return many < pairs ? 8 : 0;
}

KeyShape find_key_shape(const Probe& probe) {
  constexpr double kClearLead = 3;
  const std::string_view bytes = probe.bytes;
  if (const std::size_t size = record_size(bytes.substr(0, 8192)); size != 0) return {size};
  const std::size_t spare = probe.is_whole_file ? bytes.size() % 8 : 0;
  if (bytes.empty() || spare % 4 != 0) return {};
  const std::size_t width = spare != 0 ? 4 : key_width(bytes);
  if (width == 0) return {};
  // In the right byte order, keys are smaller and lie closer together.
  const KeyBits little = key_bits(bytes, width, false);
  const KeyBits big = key_bits(bytes, width, true);
  const auto is_better = [](const KeyBits& one, const KeyBits& other) {
    return one.size + kClearLead < other.size && one.gap + kClearLead < other.gap;
  };
  if (!is_better(big, little) && !is_better(little, big)) return {width};
  return {width, is_better(big, little)};
}

}  // namespace

KeyShape Probe::key_shape() const {
  if (!cached_key_shape) cached_key_shape = find_key_shape(*this);
  return *cached_key_shape;
}

}  // namespace poolbench
