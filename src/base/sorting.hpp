// A stable sort for short lists. It is compiled once, where the standard one would be for each key.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace poolbench {

using ComesBefore = bool (*)(const void* context, std::size_t left, std::size_t right);
std::vector<std::size_t> stable_order(std::size_t count, ComesBefore comes_before,
                                      const void* context);

enum class SortOrder : bool { kRising, kFalling };

/// The numbers below `count`, by key_of(number). Those with equal keys keep their order.
template <class KeyOf>
std::vector<std::size_t> order_by(std::size_t count, const KeyOf& key_of,
                                  SortOrder order = SortOrder::kRising) {
  const auto is_less = [&](std::size_t left, std::size_t right) {
    return order == SortOrder::kRising ? key_of(left) < key_of(right)
                                       : key_of(right) < key_of(left);
  };
  const ComesBefore comes_before = [](const void* test, std::size_t left, std::size_t right) {
    return (*static_cast<decltype(&is_less)>(test))(left, right);
  };
  return stable_order(count, comes_before, &is_less);
}

template <class Item, class KeyOf>
void sort_by(std::vector<Item>& items, const KeyOf& key_of, SortOrder order = SortOrder::kRising) {
  const auto key_at = [&](std::size_t at) { return key_of(items[at]); };
  std::vector<Item> sorted;
  for (const std::size_t at : order_by(items.size(), key_at, order)) {
    sorted.push_back(std::move(items[at]));
  }
  items.swap(sorted);
}

}  // namespace poolbench
