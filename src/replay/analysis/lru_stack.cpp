#include "replay/analysis/lru_stack.hpp"

#include <array>
#include <bit>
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
  alignas(Node) static constexpr auto kIsEarlier = [] {
    std::array<std::uint16_t, kFanOut * kFanOut> ones{};
    for (std::size_t at = 0; at < kFanOut; ++at) std::fill_n(&ones[at * kFanOut], at, 1);
    return ones;
  }();
  const std::uint16_t own = level[child];
  const std::size_t place = child % kFanOut;
  *reinterpret_cast<Node*>(&level[child - place]) +=
      reinterpret_cast<const Node*>(kIsEarlier.data())[place] * slots;
  child /= kFanOut;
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
  if (batch.has_only_references()) return reference_all(batch.pages, depths);
  referenced_.resize(batch.size());
  std::size_t count = 0;
  for (std::size_t at = 0; at < batch.size(); ++at) {
    referenced_[count] = batch.pages[at];
    count += batch.kinds[at].is_reference() ? 1 : 0;
  }
  reference_all({referenced_.data(), count}, depths);
  for (std::size_t at = batch.size(); at-- != 0;) {
    depths[at] = batch.kinds[at].is_reference() ? depths[--count] : 0;
  }
}

void LruStack::reference_all(std::span<const PageId> pages, std::uint32_t* depths) {
  for (std::size_t at = 0, count = 0; at < pages.size(); at += count) {
    if (next_slot_ == vacated_.size() * 64) compact();
    if (latest_events_ == UINT16_MAX) empty_upper_levels();
    count = std::min(
        {pages.size() - at, vacated_.size() * 64 - next_slot_, UINT16_MAX - latest_events_});
    run_on_best_instructions(
        [&](auto /*is_portable*/) { take_slots(pages.subspan(at, count), depths + at); },
        is_portable_);
    latest_events_ += count;
  }
}

void LruStack::take_slots(const std::span<const PageId> pages, std::uint32_t* depths) {
  constexpr std::size_t kLookahead = 24;
  std::uint32_t* const slots = slots_.data();
  std::uint64_t* const vacated = vacated_.data();
  const std::uint32_t* const after_block = after_block_.data();
  std::array<std::uint16_t*, kUnrolledLevels> lowest{};
  for (std::size_t level = 0; level < lowest.size(); ++level) lowest[level] = levels_[level].data();
  const auto others = std::span(levels_).subspan(kUnrolledLevels);
  const std::uint32_t first_slot = std::exchange(next_slot_, next_slot_ + pages.size());
  // Returns the vacated slots after those, which share a word.
  const auto vacate = [&](std::uint32_t slot, std::uint16_t run) {
    std::size_t child = slot / 64;
    std::uint32_t after =
        after_block[child / kWordsInBlock] + std::popcount(vacated[child] >> (slot % 64));
    vacated[child] |= UINT64_MAX >> (64 - run) << (slot % 64);
#pragma GCC unroll 4
    for (std::uint16_t* const level : lowest) after += vacate_in(level, child, run);
    for (auto& level : others) after += vacate_in(level.data(), child, run);
    return after;
  };
  for (std::size_t at = 0; at < pages.size(); ++at) {
    const bool has_more = at + kLookahead < pages.size();
    if (has_more) prefetch_element(slots, index(pages[at + kLookahead]));
    const std::uint32_t now = first_slot + at;
    const std::uint32_t slot = std::exchange(slots[index(pages[at])], now);
    if (slot == 0) {
      depths[at] = 0;
    } else if (!has_more || slots[index(pages[at + 2])] != slot + 2) [[likely]] {
      depths[at] = now - slot - vacate(slot, 1);
    } else {
      // Pages that come again in the same order, as in a scan, all have one depth.
      std::uint16_t run = 1;
      for (; at + run < pages.size() && slots[index(pages[at + run])] == slot + run &&
             (slot + run) % 64 != 0;
           ++run) {
        slots[index(pages[at + run])] = now + run;
      }
      std::fill_n(depths + at, run, now - slot - vacate(slot, run));
      at += run - 1;
    }
  }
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
