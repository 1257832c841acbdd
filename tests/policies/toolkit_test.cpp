// What the policies' models leave unchecked in the toolkit.
#include <gtest/gtest.h>

#include <cmath>

#include "poolbench/detail/quick_sort.hpp"
#include "poolbench/toolkit/ghost_list.hpp"
#include "poolbench/toolkit/portable_math.hpp"
#include "poolbench/toolkit/random.hpp"
#include "poolbench/toolkit/ranking.hpp"
#include "poolbench/toolkit/recency_log.hpp"
#include "tests/policies/model.hpp"

namespace poolbench::test {
namespace {

TEST(PortableMath, AgreesWithTheCLibrary) {
  Random random(kDefaultSeed);
  for (int trial = 0; trial < 100'000; ++trial) {
    const double exponent = (2 * random.fraction() - 1) * (trial % 2 == 0 ? 1022 : 1);
    const double power = std::exp2(exponent);
    ASSERT_NEAR(portable::exp2(exponent) / power, 1, 1e-15) << exponent;
    ASSERT_NEAR(portable::log2(power), std::log2(power), std::abs(std::log2(power)) * 1e-15);

    const double rank = 1 + static_cast<double>(random.below(1U << 30U));
    const double theta = 3 * random.fraction();
    ASSERT_NEAR(portable::pow(rank, -theta) / std::pow(rank, -theta), 1, 1e-13);
  }
}

TEST(PortableMath, IsExactOnPowersOfTwoAndSaturates) {
  for (int exponent = -1022; exponent <= 1023; ++exponent) {
    ASSERT_EQ(portable::exp2(exponent), std::ldexp(1, exponent));
    ASSERT_EQ(portable::log2(std::ldexp(1, exponent)), exponent);
  }
  EXPECT_EQ(portable::exp2(-1e300), 0);
  EXPECT_EQ(portable::exp2(1024), kAll);
  EXPECT_EQ(portable::pow(12'345, 0), 1);
}

TEST(QuickSort, AgreesWithTheStandardSortHoweverManyAreEqual) {
  Random random(kDefaultSeed);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<std::uint64_t> values(random.below(trial % 2 == 0 ? 20 : 1000));
    for (std::uint64_t& value : values) value = random.below(std::uint64_t{1} << trial % 13);
    std::vector<std::uint64_t> expected = values;
    std::sort(expected.begin(), expected.end());
    detail::quick_sort(std::span(values), std::less{});
    ASSERT_EQ(values, expected);
  }
}

// The reference implementation's first values from seed 0.
TEST(RandomNumbers, AreSplitMix64) {
  Random random(0);
  EXPECT_EQ(random.next(), 0xe220a8397b1dcdafU);
  EXPECT_EQ(random.next(), 0x6e789e6aa1b965f4U);
  EXPECT_EQ(random.next(), 0x06c45d188009454fU);
}

TEST(RandomNumbers, AreEvenlySpread) {
  constexpr int kDraws = 70'000;
  Random random(kDefaultSeed);
  std::vector<int> whole(7);
  std::vector<int> fractional(7);
  for (int draw = 0; draw < kDraws; ++draw) {
    ++whole.at(random.below(7));
    ++fractional.at(static_cast<std::size_t>(7 * random.fraction()));
  }
  for (std::size_t value = 0; value < 7; ++value) {
    EXPECT_NEAR(whole[value], kDraws / 7.0, 400);  // over 4 standard deviations
    EXPECT_NEAR(fractional[value], kDraws / 7.0, 400);
  }
}

TEST(PageArrays, KeepTheirValuesAsTheyGrowOntoHugePages) {
  PageArray<std::uint32_t> values(0, 9);
  for (std::uint32_t page = 0; page < 2'000'000; page += 1000) values[PageId{page}] = page;
  for (std::uint32_t page = 0; page < 5'000'000; page += 500) {
    ASSERT_EQ(values.get(PageId{page}), page % 1000 == 0 && page < 2'000'000 ? page : 9);
  }
}

TEST(GhostLists, KeepTheirOrderAndStaySmallWhereverTheyStart) {
  const Arguments none;
  Random random(kDefaultSeed);
  for (std::uint32_t spare = 0; spare < 100; ++spare) {
    GhostList ghosts({FrameView({}), 0, kDefaultSeed, none}, UINT32_MAX - spare);
    Line expected;
    for (int step = 0; step < 2000; ++step) {
      const auto page = static_cast<std::uint32_t>(random.below(40));
      const bool was_there = expected.drop(page);
      if (random.chance(0.8)) {
        ASSERT_EQ(ghosts.erase(PageId{page}), was_there);
        if (was_there) continue;
      }
      ghosts.push(PageId{page});
      expected.push_back(page);
      ghosts.trim(16);
      expected.keep_newest(16);
      ASSERT_EQ(index(ghosts.oldest()), expected.front());
    }
    EXPECT_LE(ghosts.capacity(), 4U * 16);
  }
}

TEST(GhostLists, KeepTheirOrderWhenAPageReturnsMoreOftenThanAByteCounts) {
  const Arguments none;
  for (const int returns : {126, 127, 128, 129, 400, 5000}) {
    GhostList ghosts({FrameView({}), 0, kDefaultSeed, none});
    for (std::uint32_t page = 1; page <= 600; ++page) ghosts.push(PageId{page});
    for (int step = 0; step < returns; ++step) {
      ghosts.push(PageId{0});
      ASSERT_TRUE(ghosts.erase(PageId{0}));
      ASSERT_FALSE(ghosts.contains(PageId{0}));
    }
    for (const std::uint32_t page : {601, 0, 602}) ghosts.push(PageId{page});
    ghosts.trim(2);
    EXPECT_EQ(ghosts.oldest(), PageId{0});
    ghosts.trim(1);
    EXPECT_FALSE(ghosts.contains(PageId{0}));
    EXPECT_EQ(ghosts.oldest(), PageId{602});
  }
}

TEST(PageArrays, StartAgainAfterAMove) {
  PageArray<int> current(4, -1);
  PageArray<int> old(0);
  current[PageId{2}] = 7;
  old = std::move(current);
  EXPECT_EQ(old.get(PageId{2}), 7);
  EXPECT_EQ(current.get(PageId{2}), -1);  // NOLINT(bugprone-use-after-move)
  current[PageId{3}] = 8;
  EXPECT_EQ(current.get(PageId{3}), 8);
}

TEST(GhostLists, DoNotGrowBehindAnOldGhost) {
  const Arguments none;
  GhostList ghosts({FrameView({}), 0, kDefaultSeed, none});
  ghosts.push(PageId{0});
  const std::size_t capacity = ghosts.capacity();
  for (int step = 0; step < 1000; ++step) {
    ghosts.push(PageId{1});
    ghosts.erase(PageId{1});
  }
  EXPECT_EQ(ghosts.capacity(), capacity);
}

struct CountedKey {
  static inline std::uint64_t comparisons = 0;
  static inline std::uint64_t alive = 0;
  std::uint64_t value;

  CountedKey(std::uint64_t initial = 0) : value(initial) { ++alive; }
  CountedKey(const CountedKey& other) : CountedKey(other.value) {}
  CountedKey& operator=(const CountedKey&) = default;
  ~CountedKey() { --alive; }

  bool operator==(const CountedKey&) const = default;
  std::strong_ordering operator<=>(const CountedKey& other) const {
    ++comparisons;
    return value <=> other.value;
  }
};

enum class Keys : std::uint8_t { kRising, kFalling, kRandom };

// Half of the operations are hits, and half evictions.
double comparisons_per_operation(std::uint32_t size, std::uint32_t unpinned, Keys keys) {
  std::vector<poolbench_frame> frames(size);
  const Arguments none;
  Ranking<CountedKey> ranking({FrameView(frames), 0, kDefaultSeed, none});
  Random random(kDefaultSeed);
  std::uint64_t time = 0;
  const auto rank = [&](FrameId frame) {
    ++time;
    ranking.set(frame, {keys == Keys::kRandom   ? random.next()
                        : keys == Keys::kRising ? time
                                                : ~time});
  };
  for (std::uint32_t frame = 0; frame < size; ++frame) {
    frames[frame].state = frame < size - unpinned ? 2 : 0;
    rank(FrameId{frame});
  }
  CountedKey::comparisons = 0;
  for (std::uint32_t round = 0; round < 2 * size; ++round) {
    rank(ranking.take_lowest_unpinned());
    rank(FrameId{static_cast<std::uint32_t>(random.below(size))});
  }
  return static_cast<double>(CountedKey::comparisons) / (4.0 * size);
}

TEST(RecencyLogs, KeepAPlaceThroughPinsThatComeWithoutATouch) {
  std::vector<poolbench_frame> frames(3);
  const Arguments none;
  RecencyLog log({FrameView(frames), 0, kDefaultSeed, none});
  const auto set_pinned = [&](std::uint32_t frame, bool pinned) {
    frames[frame].state = pinned ? 2 : 0;
    log.set_evictable(FrameId{frame}, !pinned);
  };
  for (std::uint32_t frame = 0; frame < 3; ++frame) log.touch(FrameId{frame});
  set_pinned(0, true);
  EXPECT_EQ(log.take_oldest_unpinned(), FrameId{1});
  set_pinned(0, false);
  set_pinned(0, true);
  EXPECT_EQ(log.take_oldest_unpinned(), FrameId{2});
  EXPECT_EQ(log.take_oldest_unpinned(), kNoFrame);
  log.touch(FrameId{1});
  set_pinned(0, false);
  EXPECT_EQ(log.take_oldest_unpinned(), FrameId{0});
}

TEST(Rankings, DoNotGrowDuringALongRunOfHits) {
  const std::vector<poolbench_frame> frames(100);
  const Arguments none;
  Ranking<CountedKey> ranking({FrameView(frames), 0, kDefaultSeed, none});
  for (std::uint32_t time = 0; time < 10'000; ++time) {
    if (time == 100) ranking.take_lowest_unpinned();
    ranking.set(FrameId{time % 100}, kNever - time);
    ASSERT_LT(CountedKey::alive, 3 * frames.size());
  }
}

TEST(Rankings, TakeLogarithmicWorkHoweverManyFramesArePinned) {
  constexpr std::uint32_t kLogSize = 12;
  for (const Keys keys : {Keys::kRising, Keys::kFalling, Keys::kRandom}) {
    for (const std::uint32_t unpinned : {1U, 500U, 600U, 1U << kLogSize}) {
      EXPECT_LT(comparisons_per_operation(1U << kLogSize, unpinned, keys), 3 * kLogSize)
          << unpinned;
    }
  }
}

}  // namespace
}  // namespace poolbench::test
