#include "poolbench/buffer_pool.hpp"

#include <gtest/gtest.h>

#include <type_traits>

#include "tests/support/memory_storage.hpp"
#include "tests/support/property.hpp"

namespace poolbench::test {
namespace {

static_assert(!std::is_copy_constructible_v<PageGuard> && !std::is_copy_assignable_v<PageGuard>);
static_assert(std::is_nothrow_move_constructible_v<PageGuard>);

class TwoFramePool : public testing::Test {
 protected:
  static constexpr PageId kA{0};
  static constexpr PageId kB{1};
  static constexpr PageId kC{2};

  MemoryStorage storage_{3};
  BufferPool pool_{storage_, {.frames = 2}};
};

TEST_F(TwoFramePool, AGuardHoldsOnePinUntilItEnds) {
  {
    const PageGuard first = pool_.fetch(kB);
    PageGuard second = pool_.fetch(kB);
    EXPECT_EQ(first.page(), kB);
    EXPECT_EQ(first.bytes().size(), storage_.page_size());
    EXPECT_EQ(stamp_of(first.bytes().data()), 2U);
    EXPECT_EQ(pool_.pin_count(kB), 2U);
    second.release();
    second.release();
    EXPECT_FALSE(second);
    EXPECT_EQ(pool_.pin_count(kB), 1U);
  }
  EXPECT_EQ(pool_.pin_count(kB), 0U);
  EXPECT_FALSE(pool_.is_dirty(kB));
  EXPECT_EQ(pool_.counters(), (Counters{.hits = 1, .misses = 1}));
}

TEST_F(TwoFramePool, MovingAGuardMovesItsPinAndItsChanges) {
  PageGuard source = pool_.fetch(kA);
  set_stamp(source.mutable_bytes().data(), 77);
  PageGuard middle(std::move(source));
  PageGuard target = pool_.fetch(kB);
  target = std::move(middle);
  EXPECT_FALSE(source);  // NOLINT(bugprone-use-after-move)
  EXPECT_FALSE(middle);  // NOLINT(bugprone-use-after-move)
  EXPECT_EQ(pool_.pin_count(kB), 0U);

  PageGuard& itself = target;
  target = std::move(itself);
  EXPECT_EQ(pool_.pin_count(kA), 1U);
  target = {};
  EXPECT_EQ(pool_.pin_count(kA), 0U);
  EXPECT_TRUE(pool_.is_dirty(kA));
}

TEST_F(TwoFramePool, AGuardOutlivesAMoveOfItsPool) {
  PageGuard guard = pool_.fetch(kA);
  const BufferPool moved = std::move(pool_);
  guard.release();
  EXPECT_TRUE(moved.is_resident(kA));
  EXPECT_EQ(moved.pin_count(kA), 0U);
}

TEST_F(TwoFramePool, UnpinningNeedsAPinAndNeverCleans) {
  EXPECT_EQ(message_of<PinError>([&] { pool_.unpin(kC); }), "page 2 is not pinned");
  pool_.pin(kA);
  pool_.pin(kA);
  pool_.unpin(kA, true);
  pool_.unpin(kA, false);
  EXPECT_THROW(pool_.unpin(kA), PinError);
  EXPECT_TRUE(pool_.is_dirty(kA));
}

TEST_F(TwoFramePool, AFullPoolRefusesNewPagesAndChangesNothing) {
  PageGuard first = pool_.fetch(kA);
  const PageGuard second = pool_.fetch(kB);
  EXPECT_THROW(pool_.pin(kC), PoolFullError);
  EXPECT_THROW(pool_.new_page().release(), PoolFullError);
  EXPECT_EQ(pool_.counters(), Counters{.misses = 2});
  EXPECT_EQ(pool_.page_count(), 3U);
  EXPECT_TRUE(pool_.fetch(kB));
  first.release();
  EXPECT_TRUE(pool_.fetch(kC));
  EXPECT_FALSE(pool_.is_resident(kA));
}

TEST_F(TwoFramePool, DeleteFreesTheFrameWithoutWriting) {
  pool_.fetch(kB).release();
  PageGuard guard = pool_.fetch(kA);
  set_stamp(guard.mutable_bytes().data(), 77);
  EXPECT_THROW(pool_.delete_page(kA), PinError);
  guard.release();
  EXPECT_TRUE(pool_.delete_page(kA));
  EXPECT_FALSE(pool_.delete_page(kA));
  EXPECT_FALSE(pool_.delete_page(PageId{1'000'000}));
  pool_.flush_all();
  EXPECT_EQ(stamp_of(pool_.fetch(kA).bytes().data()), 1U);
  EXPECT_EQ(pool_.counters(), Counters{.misses = 3});
}

TEST_F(TwoFramePool, ANewPageIsNextZeroedPinnedAndNotAReference) {
  pool_.fetch(kA).release();
  pool_.fetch(kB).release();
  const PageGuard fresh = pool_.new_page();
  EXPECT_EQ(fresh.page(), PageId{3});
  EXPECT_EQ(stamp_of(fresh.bytes().data()), 0U);
  EXPECT_EQ(pool_.pin_count(fresh.page()), 1U);
  EXPECT_TRUE(pool_.is_dirty(fresh.page()));
  EXPECT_EQ(pool_.page_count(), 4U);
  EXPECT_EQ(pool_.counters(), (Counters{.misses = 2, .evictions = 1}));
}

TEST_F(TwoFramePool, ANewPageThatIsFlushedWhileHeldKeepsLaterChanges) {
  PageGuard fresh = pool_.new_page();
  std::byte* bytes = fresh.mutable_bytes().data();
  pool_.flush_all();
  set_stamp(bytes, 77);
  fresh.release();
  pool_.flush_all();
  EXPECT_EQ(storage_.durable.at(3), 77U);
}

TEST_F(TwoFramePool, FlushWritesOneDirtyPageOnce) {
  set_stamp(pool_.fetch(kA).mutable_bytes().data(), 77);
  set_stamp(pool_.fetch(kB).mutable_bytes().data(), 88);
  EXPECT_TRUE(pool_.flush(kA));
  EXPECT_FALSE(pool_.flush(kA));
  EXPECT_FALSE(pool_.flush(kC));
  EXPECT_EQ(storage_.stamps, (std::vector<std::uint64_t>{77, 2, 3}));
  EXPECT_EQ(pool_.counters().flushes, 1U);
}

TEST_F(TwoFramePool, FlushAllSyncsEarlierWritesThoughNothingIsDirty) {
  set_stamp(pool_.fetch(kA).mutable_bytes().data(), 77);
  pool_.flush(kA);
  pool_.flush_all();
  EXPECT_EQ(storage_.durable[0], 77U);
}

TEST_F(TwoFramePool, APagePastTheEndEvictsNothing) {
  pool_.fetch(kA).release();
  pool_.fetch(kB).release();
  EXPECT_EQ(message_of<IoError>([&] { pool_.pin(PageId{3}); }),
            "page 3 is past the end: there are 3 pages");
  EXPECT_THROW(pool_.pin(kNoPage), IoError);
  EXPECT_EQ(pool_.counters(), Counters{.misses = 2});
}

TEST_F(TwoFramePool, HintsReachThePolicy) {
  const std::vector<std::function<void(BufferPool&)>> ways_to_hate{
      [](BufferPool& pool) { pool.fetch(kB, Hint::kHate).release(); },
      [](BufferPool& pool) { pool.fetch(kB).set_hint(Hint::kHate); },
      [](BufferPool& pool) {
        pool.pin(kB);
        pool.unpin(kB, false, Hint::kHate);
      }};
  for (const auto& hate_b : ways_to_hate) {
    BufferPool pool(storage_, {.frames = 2, .policy = "love-hate"});
    pool.fetch(kA).release();
    hate_b(pool);
    pool.fetch(kC).release();
    EXPECT_FALSE(pool.is_resident(kB));
  }
}

TEST(BufferPoolHints, AHatedScanStaysInThePostgresRing) {
  MemoryStorage storage(100);
  BufferPool pool(storage, {.frames = 8, .policy = "postgres"});
  for (std::uint32_t page = 0; page < 100; ++page) {
    pool.fetch(PageId{page}, page < 7 ? Hint::kLove : Hint::kHate).release();
  }
  for (std::uint32_t page = 0; page < 7; ++page) EXPECT_TRUE(pool.is_resident(PageId{page}));
}

TEST(BufferPoolOptions, TheSeedReachesThePolicy) {
  const auto hits_with = [](std::uint64_t seed) {
    MemoryStorage storage(10);
    BufferPool pool(storage, {.frames = 8, .policy = "random", .seed = seed});
    for (std::uint32_t at = 0; at < 5000; ++at) pool.fetch(PageId{at % 10}).release();
    return pool.counters().hits;
  };
  EXPECT_EQ(hits_with(1), hits_with(1));
  EXPECT_NE(hits_with(1), hits_with(2));
}

TEST(BufferPoolOptions, BadOnesAreRefused) {
  MemoryStorage storage(1);
  EXPECT_THROW(BufferPool(storage, {.frames = 0}), InputError);
  EXPECT_THROW(BufferPool(storage, {.frames = kMaxFrames + 1}), InputError);
  for (const char* policy : {"", "lur", "opt", "lru-k:k=0", "clock:initial=2"}) {
    EXPECT_THROW(BufferPool(storage, {.policy = policy}), InputError) << policy;
  }
}

}  // namespace
}  // namespace poolbench::test
