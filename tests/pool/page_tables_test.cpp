#include "pool/page_tables.hpp"

#include <gtest/gtest.h>

#include <map>
#include <numeric>

#include "poolbench/toolkit/random.hpp"
#include "tests/support/property.hpp"

namespace poolbench::test {
namespace {

// Each step inserts its page if there is room, or erases it.
template <class Table>
void follow_a_map(const Script& script, std::uint32_t stride) {
  std::vector<poolbench_frame> entries(script.frames, {index(kNoPage), 0});
  constexpr bool kGrows = !std::is_same_v<Table, LastFrameTable>;
  Table table({script.frames, kGrows ? 0 : script.pages, entries.data()});
  std::map<PageId, FrameId> expected;
  std::vector<std::uint32_t> free_frames(script.frames);
  std::iota(free_frames.begin(), free_frames.end(), 0);
  const auto check = [&](PageId page) {
    require(table.find(page) == (expected.contains(page) ? expected[page] : kNoFrame),
            "the table agrees with std::map");
  };
  for (const Step& step : script.steps) {
    const PageId page{step.page * stride};
    check(page);
    if (expected.contains(page)) {
      table.erase(page);
      free_frames.push_back(index(expected.extract(page).mapped()));
      entries[free_frames.back()].page = index(kNoPage);
    } else if (!free_frames.empty()) {
      table.insert(page, expected[page] = FrameId{free_frames.back()});
      entries[free_frames.back()].page = index(page);
      free_frames.pop_back();
    }
    check(page);
  }
  for (std::uint32_t page = 0; page < script.pages; ++page) check(PageId{page * stride});
}

template <class Table>
void expect_like_a_map(std::uint32_t stride) {
  const auto property = [&](const Script& script) { follow_a_map<Table>(script, stride); };
  EXPECT_TRUE(holds_for_scripts({}, property));
  EXPECT_TRUE(holds_for_scripts({.cases = 20, .most_frames = 600, .steps = 4000}, property));
}

TEST(PageTables, FlatIsLikeAMap) { expect_like_a_map<FlatTable>(1); }
TEST(PageTables, LastFrameIsLikeAMap) { expect_like_a_map<LastFrameTable>(1); }

TEST(PageTables, HashedOnesAreLikeAMapWhateverTheKeys) {
  for (const std::uint32_t stride : {1U, 1U << 20U, 3U * 5 * 7 * 11 * 13 * 17}) {
    expect_like_a_map<ChainedTable>(stride);
    expect_like_a_map<ExtendibleTable>(stride);
  }
}

TEST(PageTables, ChainedHasTheNextPrimeNumberOfBuckets) {
  const std::map<std::uint32_t, std::size_t> buckets{
      {1, 2}, {2, 2}, {4, 5}, {9, 11}, {24, 29}, {121, 127}, {1024, 1031}, {100'000, 100'003}};
  for (const auto& [frames, prime] : buckets) {
    EXPECT_EQ(ChainedTable({frames, 0}).bucket_count(), prime);
  }
}

TEST(PageTables, ExtendibleSplitsAgainWhileTheKeysStayTogether) {
  ExtendibleTable table({16, 0});
  std::vector<PageId> pages;
  for (std::uint32_t page = 0; pages.size() < 16; ++page) {
    if (scramble(page) % 64 != 5) continue;
    table.insert(PageId{page}, FrameId{page});
    pages.push_back(PageId{page});
  }
  EXPECT_EQ(table.global_depth(), 7U);
  for (const PageId page : pages) EXPECT_EQ(index(table.find(page)), index(page));
}

TEST(PageTables, ExtendibleSplitsBucketsAndDoublesOnlyWhenItMust) {
  constexpr std::uint32_t kPages = 20'000;
  ExtendibleTable table({kPages, 0});
  std::size_t splits_without_doubling = 0;
  for (std::uint32_t page = 0; page < kPages; ++page) {
    const unsigned depth = table.global_depth();
    const std::size_t buckets = table.bucket_count();
    table.insert(PageId{page << 12U}, FrameId{page});
    ASSERT_EQ(table.global_depth() == 0, page < 15) << "a bucket holds 15";
    ASSERT_LE(table.global_depth() - depth, table.bucket_count() - buckets);
    ASSERT_LE(table.bucket_count(), std::size_t{1} << table.global_depth());
    if (table.global_depth() == depth) splits_without_doubling += table.bucket_count() - buckets;
  }
  EXPECT_GT(splits_without_doubling, kPages / 16);
  // Fagin et al.: buckets are about ln 2 full.
  EXPECT_NEAR(kPages / (15.0 * static_cast<double>(table.bucket_count())), 0.69, 0.1);
  EXPECT_LE(table.global_depth(), 14U);
  for (std::uint32_t page = 0; page < kPages; ++page) {
    ASSERT_EQ(table.find(PageId{page << 12U}), FrameId{page});
  }
}

}  // namespace
}  // namespace poolbench::test
