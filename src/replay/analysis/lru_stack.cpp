#include "replay/analysis/lru_stack.hpp"

#include <array>
#include <bit>
#include <cstring>
#include <span>

#include "base/instructions.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kFanOut = 16;
constexpr std::size_t kLevelsInBlock = 2;
constexpr std::size_t kWordsInBlock = kFanOut * kFanOut;
constexpr std::size_t kUnrolledLevels = 4;  // enough for a million pages

// Adds the slots to the counts of the children before this one, and moves `child` up a level.
// Returns the count that it has itself.
std::uint16_t vacate_in(std::uint16_t* level, std::size_t& child, std::uint16_t slots) {
  using Node [[gnu::vector_size(kFanOut * sizeof slots)]] = std::uint16_t;
  static constexpr auto kMasks = [] {
    std::array<std::uint16_t, 2 * kFanOut> masks{};
    std::fill_n(masks.begin(), kFanOut, UINT16_MAX);
    return masks;
  }();
  const std::uint16_t own = level[child];
  Node is_earlier;
  std::memcpy(&is_earlier, &kMasks[kFanOut - child % kFanOut], sizeof is_earlier);
  child /= kFanOut;
  reinterpret_cast<Node*>(level)[child] += is_earlier & slots;
  return own;
}

}  // namespace

LruStack::LruStack(std::uint32_t pages, bool is_portable)
    : is_portable_(is_portable),
      slots_(pages),
      vacated_(std::min<std::size_t>(std::size_t{pages} / 16 + 64, UINT32_MAX / 64)),
      after_block_((vacated_.size() + kWordsInBlock - 1) / kWordsInBlock) {
  if (vacated_.size() * 64 < std::size_t{pages} + 2) throw std::bad_alloc();
  for (std::size_t nodes = vacated_.size(); nodes > 1 || levels_.size() < kUnrolledLevels;) {
    nodes = (nodes + kFanOut - 1) / kFanOut;
    levels_.emplace_back(nodes * kFanOut);
  }
}

void LruStack::reference(const Batch& batch, std::uint32_t* depths) {
  for (std::size_t at = 0, count = 0; at < batch.size(); at += count) {
    if (next_slot_ == vacated_.size() * 64) compact();
    if (latest_events_ == UINT16_MAX) empty_upper_levels();
    count = std::min(
        {batch.size() - at, vacated_.size() * 64 - next_slot_, UINT16_MAX - latest_events_});
    run_on_best_instructions(
        [&](auto /*is_portable*/) { take_slots(batch.slice(at, count), depths + at); },
        is_portable_);
    latest_events_ += count;
  }
}

void LruStack::take_slots(const Batch batch, std::uint32_t* depths) {
  constexpr std::size_t kLookahead = 24;
  const PageId* const pages = batch.pages.data();
  std::uint32_t* const slots = slots_.data();
  std::uint64_t* const vacated = vacated_.data();
  const std::uint32_t* const after_block = after_block_.data();
  std::array<std::uint16_t*, kUnrolledLevels> lowest{};
  for (std::size_t level = 0; level < lowest.size(); ++level) lowest[level] = levels_[level].data();
  const auto others = std::span(levels_).subspan(kUnrolledLevels);
  std::uint32_t next = next_slot_;
  for (std::size_t at = 0; at < batch.size(); ++at) {
    if (at + kLookahead < batch.size()) prefetch_element(slots, index(pages[at + kLookahead]));
    depths[at] = 0;
    if (!batch.kind(at).is_reference()) continue;
    const std::uint32_t slot = std::exchange(slots[index(pages[at])], next++);
    if (slot == 0) continue;

    // Pages that come again in the same order, as in a scan, all have one depth.
    const std::size_t first = at;
    std::uint16_t run = 1;
    for (; at + 1 < batch.size() && slots[index(pages[at + 1])] == slot + run &&
           (slot + run) % 64 != 0 && batch.kind(at + 1).is_reference();
         ++run) {
      slots[index(pages[++at])] = next++;
    }
    std::size_t child = slot / 64;
    std::uint32_t depth = next - run - slot - after_block[child / kWordsInBlock] -
                          std::popcount(vacated[child] >> (slot % 64));
    vacated[child] |= UINT64_MAX >> (64 - run) << (slot % 64);
#pragma GCC unroll 4
    for (std::uint16_t* const level : lowest) depth -= vacate_in(level, child, run);
    for (auto& level : others) depth -= vacate_in(level.data(), child, run);
    depths[at] = depth;
    std::fill(depths + first, depths + at, depth);
  }
  next_slot_ = next;
}

void LruStack::empty_upper_levels() {
  std::size_t blocks_in_child = 1;
  for (auto& level : std::span(levels_).subspan(kLevelsInBlock)) {
    for (std::size_t block = 0; block < after_block_.size(); ++block) {
      after_block_[block] += level[block / blocks_in_child];
    }
    std::ranges::fill(level, 0);
    blocks_in_child *= kFanOut;
  }
  latest_events_ = 0;
}

// Moves the held slots to the front, in order.
void LruStack::compact() {
  FlatArray<std::uint32_t> before(vacated_.size() + 1);
  run_on_best_instructions(
      [&](auto /*is_portable*/) {
        for (std::size_t word = 0; word < vacated_.size(); ++word) {
          before[word + 1] = before[word] + std::popcount(vacated_[word]);
        }
        for (std::uint32_t& slot : slots_) {
          slot -= before[slot / 64] +
                  std::popcount(vacated_[slot / 64] & ((std::uint64_t{1} << (slot % 64)) - 1));
        }
      },
      is_portable_);
  next_slot_ -= before.back();
  std::ranges::fill(vacated_, 0);
  std::ranges::fill(after_block_, 0);
  for (auto& level : levels_) std::ranges::fill(level, 0);
}

}  // namespace poolbench
