#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "base/eight_bytes.hpp"
#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

/// Small values in a row, under layers that each hold the least of every eight below. Eight are
/// compared at once, as the bytes of one word.
class MinTree {
 public:
  static constexpr std::uint8_t kEmpty = 127;  ///< the largest value
  static constexpr std::size_t kNone = SIZE_MAX;

  explicit MinTree(std::size_t size) {
    do {
      size = size / 8 + 1;
      layers_.emplace_back(size * 8, kEmpty);
    } while (size > 1);
  }

  [[nodiscard]] std::size_t size() const { return layers_[0].size(); }
  std::uint8_t operator[](std::size_t at) const { return layers_[0][at]; }

  void prefetch(std::size_t at) const {
    prefetch_element(layers_[0], at);
    if (layers_.size() > 1) prefetch_element(layers_[1], at / 8);
  }

  void lower(std::size_t at, std::uint8_t value) {
    for (FlatArray<std::uint8_t>& layer : layers_) {
      if (layer[at] <= value) return;
      layer[at] = value;
      at /= 8;
    }
  }

  void raise(std::size_t at, std::uint8_t value) {
    for (FlatArray<std::uint8_t>& layer : layers_) {
      if (layer[at] == value) return;
      layer[at] = value;
      at /= 8;
      for (std::size_t each = 0; each < 8; ++each) value = std::min(value, layer[at * 8 + each]);
    }
  }

  /// The last place up to `at` whose value is below the bound.
  [[nodiscard]] std::size_t last_below(std::uint8_t bound, std::size_t at) const {
    const auto last_of = [](std::uint64_t marks) { return 7 - std::countl_zero(marks) / 8; };
    std::size_t layer = 0;
    std::uint64_t marks = 0;
    while ((marks = marks_below(bound, layer, at / 8) & ~std::uint64_t{0} >> (56 - at % 8 * 8)) ==
           0) {
      if (at < 8) return kNone;
      at = at / 8 - 1;
      ++layer;
    }
    at = at / 8 * 8 + last_of(marks);
    while (layer-- != 0) at = at * 8 + last_of(marks_below(bound, layer, at));
    return at;
  }

 private:
  [[nodiscard]] std::uint64_t marks_below(std::uint8_t bound, std::size_t layer,
                                          std::size_t group) const {
    return ~(word_at(&layers_[layer][group * 8]) + each_byte(0x80 - bound)) & each_byte(0x80);
  }

  std::vector<FlatArray<std::uint8_t>> layers_;
};

}  // namespace poolbench
