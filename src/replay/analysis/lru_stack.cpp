#include "replay/analysis/lru_stack.hpp"

#include <bit>

namespace poolbench {

LruStack::LruStack(std::uint32_t pages)
    : slots_(pages, kNoSlot), held_(std::size_t{pages} / 16 + 2), tree_(held_.size() + 1) {}

std::uint32_t LruStack::held_before(std::uint64_t slot) const {
  const std::uint64_t below = (std::uint64_t{1} << (slot % 64)) - 1;
  auto count = static_cast<std::uint32_t>(std::popcount(held_[slot / 64] & below));
  for (std::size_t node = slot / 64; node != 0; node &= node - 1) count += tree_[node];
  return count;
}

void LruStack::add_to_word(std::size_t word, std::uint32_t change) {
  for (std::size_t node = word + 1; node < tree_.size(); node += node & (~node + 1)) {
    tree_[node] += change;
  }
}

std::uint32_t LruStack::depth(PageId page) const {
  const std::uint64_t slot = slots_[index(page)];
  return slot == kNoSlot ? 0 : size_ - held_before(slot);
}

std::uint32_t LruStack::reference(PageId page) {
  if (next_slot_ == held_.size() * 64) compact();
  const std::uint32_t old_depth = depth(page);
  std::uint64_t& slot = slots_[index(page)];
  if (old_depth == 0) {
    ++size_;
  } else {
    held_[slot / 64] ^= std::uint64_t{1} << (slot % 64);
    if (slot / 64 != next_slot_ / 64) add_to_word(slot / 64, UINT32_MAX);  // minus one
  }
  slot = next_slot_++;
  held_[slot / 64] |= std::uint64_t{1} << (slot % 64);
  if (next_slot_ % 64 == 0) add_to_word(slot / 64, std::popcount(held_[slot / 64]));
  return old_depth;
}

// Moves the held slots to the front, in order.
void LruStack::compact() {
  for (std::uint64_t& slot : slots_) {
    if (slot != kNoSlot) slot = held_before(slot);
  }
  std::fill(held_.begin(), held_.end(), 0);
  std::fill(tree_.begin(), tree_.end(), 0);
  for (std::size_t word = 0; word < size_ / 64; ++word) {
    held_[word] = UINT64_MAX;
    add_to_word(word, 64);
  }
  held_[size_ / 64] = (std::uint64_t{1} << (size_ % 64)) - 1;
  next_slot_ = size_;
}

}  // namespace poolbench
