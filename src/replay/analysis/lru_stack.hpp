#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

/// Each page's depth in LRU order (Mattson's stack), in O(log pages) time and O(pages) space.
///
/// A reference takes the next slot, and vacates its page's last. A page's depth is the slots from
/// its own on, less the vacated ones. Those are marked in a bitmap, and counted in a tree above it
/// whose nodes are as wide as a vector or two, so that as many additions update a node.
class LruStack {
 public:
  explicit LruStack(std::uint32_t pages)
      : slots_(pages),
        vacated_(std::min<std::size_t>(std::size_t{pages} / 16 + 64, UINT32_MAX / 64)) {
    if (vacated_.size() * 64 < std::size_t{pages} + 2) throw std::bad_alloc();
    std::size_t children = vacated_.size();
    for (NarrowLevel& level : narrow_) children = level.cover(children);
    while (children > 1) children = wide_.emplace_back().cover(children);
  }

  /// Returns the depth that the page had: 1 for the most recent, and 0 for a new one.
  std::uint32_t reference(PageId page) {
    if (next_slot_ == vacated_.size() * 64) [[unlikely]] {
      compact();
    }
    const std::uint32_t slot = std::exchange(slots_[index(page)], next_slot_++);
    if (slot == 0) return 0;
    std::uint32_t depth = next_slot_ - 1 - slot - std::popcount(vacated_[slot / 64] >> (slot % 64));
    vacated_[slot / 64] |= std::uint64_t{1} << (slot % 64);
    std::size_t child = slot / 64;
#pragma GCC unroll 2
    for (NarrowLevel& level : narrow_) depth -= level.vacate(child);
    for (WideLevel& level : wide_) depth -= level.vacate(child);
    return depth;
  }

  template <class Visit>
  void for_each_depth(Visit visit) {
    compact();
    for (std::uint32_t page = 0; page < slots_.size(); ++page) {
      if (slots_[page] != 0) visit(PageId{page}, next_slot_ - slots_[page]);
    }
  }
  void prefetch(PageId page) const { prefetch_element(slots_, index(page)); }

 private:
  static constexpr std::size_t kFanOut = 16;

  template <class Count>
  struct Level {
    using Node = std::array<Count, kFanOut>;  // for each child, the vacated slots in those after it
    using Vector [[gnu::vector_size(32)]] = Count;
    static constexpr auto kOnes = [] {
      std::array<Count, 2 * kFanOut> ones{};
      std::fill_n(ones.begin(), kFanOut, 1);
      return ones;
    }();

    std::size_t cover(std::size_t children) {
      nodes.resize((children + kFanOut - 1) / kFanOut);
      return nodes.size();
    }
    // Returns the child's count, and moves `child` up a level.
    Count vacate(std::size_t& child) {
      const std::size_t own = child % kFanOut;
      Node& node = nodes[child /= kFanOut];
      const Count later = node[own];
      const Count* const earlier = &kOnes[kFanOut - own];
#pragma GCC unroll 2
      for (std::size_t at = 0; at < kFanOut; at += sizeof(Vector) / sizeof(Count)) {
        Vector sum;
        Vector ones;
        std::memcpy(&sum, &node[at], sizeof sum);
        std::memcpy(&ones, earlier + at, sizeof ones);
        sum += ones;
        std::memcpy(&node[at], &sum, sizeof sum);
      }
      return later;
    }

    FlatArray<Node> nodes;
  };
  using NarrowLevel = Level<std::uint16_t>;  // enough for the two lowest
  using WideLevel = Level<std::uint32_t>;

  // Moves the held slots to the front, in order.
  void compact() {
    FlatArray<std::uint32_t> before(vacated_.size() + 1);
    for (std::size_t word = 0; word < vacated_.size(); ++word) {
      before[word + 1] = before[word] + std::popcount(vacated_[word]);
    }
    for (std::uint32_t& slot : slots_) {
      slot -= before[slot / 64] +
              std::popcount(vacated_[slot / 64] & ((std::uint64_t{1} << (slot % 64)) - 1));
    }
    next_slot_ -= before.back();
    std::ranges::fill(vacated_, 0);
    for (NarrowLevel& level : narrow_) std::ranges::fill(level.nodes, NarrowLevel::Node{});
    for (WideLevel& level : wide_) std::ranges::fill(level.nodes, WideLevel::Node{});
  }

  FlatArray<std::uint32_t> slots_;  // 0 for a page that is yet to come
  FlatArray<std::uint64_t> vacated_;
  std::array<NarrowLevel, 2> narrow_{};
  std::vector<WideLevel> wide_;
  std::uint32_t next_slot_ = 1;
};

}  // namespace poolbench
