#include "base/sorting.hpp"

#include <algorithm>
#include <numeric>

namespace poolbench {

std::vector<std::size_t> stable_order(std::size_t count, ComesBefore comes_before,
                                      const void* context) {
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](std::size_t left, std::size_t right) {
    return comes_before(context, left, right);
  });
  return order;
}

}  // namespace poolbench
