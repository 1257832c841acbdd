#pragma once

#include <algorithm>
#include <span>
#include <utility>

namespace poolbench::detail {

/// A sort that partitions without branching, since std::sort mispredicts half of its comparisons.
template <class T, class Before>
void quick_sort(std::span<T> items, Before before, unsigned depth_left = 64) {
  constexpr std::size_t kFew = 8;
  for (; items.size() > kFew; --depth_left) {
    if (depth_left == 0) {
      std::make_heap(items.begin(), items.end(), before);
      return std::sort_heap(items.begin(), items.end(), before);
    }
    T* low = &items[items.size() / 4];
    T* high = &items[items.size() * 3 / 4];
    T* middle = &items[items.size() / 2];
    if (before(*high, *low)) std::swap(low, high);
    middle = before(*middle, *low) ? low : (before(*high, *middle) ? high : middle);
    const T pivot = std::exchange(*middle, items.back());
    std::size_t split = 0;
    for (T& item : items.first(items.size() - 1)) {
      const bool is_before = before(item, pivot);
      std::swap(item, items[split]);
      split += is_before ? 1 : 0;
    }
    items.back() = std::exchange(items[split], pivot);
    quick_sort(items.first(split), before, depth_left - 1);
    items = items.subspan(split + 1);
  }
  for (std::size_t next = 1; next < items.size(); ++next) {
    const T item = items[next];
    std::size_t at = next;
    for (; at != 0 && before(item, items[at - 1]); --at) items[at] = items[at - 1];
    items[at] = item;
  }
}

}  // namespace poolbench::detail
