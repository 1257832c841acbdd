#include "sources/packed/audit.hpp"

#include <gtest/gtest.h>

#include "poolbench/toolkit/random.hpp"

namespace poolbench {
namespace {

TEST(PackedAudit, FindsAnIdOutOfOrderInAnyLaneOnAnyProcessor) {
  Random dice(3);
  for (int round = 0; round < 4000; ++round) {
    const std::uint64_t before =
        std::array<std::uint64_t, 3>{0, 1U << 31U, UINT32_MAX - 50}[round % 3];
    std::uint64_t seen = before;
    std::vector<PageId> pages(1 + dice.below(60));
    const std::uint64_t wrong_at = dice.below(2 * pages.size());
    for (std::size_t at = 0; at < pages.size(); ++at) {
      std::uint64_t id = seen == 0 || dice.chance(0.4) ? seen : dice.below(seen);
      if (at == wrong_at) id = dice.chance(0.5) ? seen + 1 : UINT32_MAX;
      seen += id == seen ? 1 : 0;
      pages[at] = PageId{static_cast<std::uint32_t>(id)};
    }
    const auto expected = wrong_at < pages.size() ? std::nullopt : std::optional(seen);
    ASSERT_EQ(pages_seen_after(pages, before), expected) << round;
    ASSERT_EQ(pages_seen_after(pages, before, true), expected) << round;
  }
}

}  // namespace
}  // namespace poolbench
