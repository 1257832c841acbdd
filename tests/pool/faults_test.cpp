// Storage that fails, under every policy.
#include <gtest/gtest.h>

#include <set>

#include "poolbench/buffer_pool.hpp"
#include "poolbench/toolkit/random.hpp"
#include "tests/pool/faulty_storage.hpp"
#include "tests/support/drive.hpp"
#include "tests/support/property.hpp"

namespace poolbench::test {
namespace {

class StorageFaults : public testing::TestWithParam<std::string> {
 protected:
  static constexpr std::uint32_t kFrames = 4;
  static constexpr std::uint32_t kPages = 16;

  void fill_with_dirty_pages() {
    for (std::uint32_t page = 0; page < kFrames; ++page) {
      set_stamp(perform(*pool_, {.page = page, .write = true}), 100 + page);
    }
  }

  void expect_pages_still_dirty() {
    for (std::uint32_t page = 0; page < kFrames; ++page) {
      ASSERT_TRUE(pool_->is_dirty(PageId{page}));
      EXPECT_EQ(stamp_of(pool_->find(PageId{page})), 100 + page);
      EXPECT_EQ(pool_->pin_count(PageId{page}), 0U);
    }
    EXPECT_EQ(pool_->counters(), Counters{.misses = kFrames});
  }

  void expect_every_frame_usable_and_nothing_lost() {
    for (std::uint32_t page = kPages - kFrames; page < kPages; ++page) {
      EXPECT_EQ(stamp_of(pool_->fetch({PageId{page}})), page + 1);
    }
    for (std::uint32_t page = 0; page < kFrames; ++page) {
      EXPECT_EQ(storage_.memory.stamps[page], 100 + page);
    }
  }

  FaultyStorage storage_{kPages};
  std::unique_ptr<detail::PoolInterface> pool_ =
      make_pool(choose_policy(GetParam()), {.frames = kFrames, .pages = kPages}, storage_);
};

TEST_P(StorageFaults, AFailedWriteLeavesThePageResidentAndDirty) {
  fill_with_dirty_pages();
  storage_.fails_writes = true;
  for (int attempt = 0; attempt < 10; ++attempt) EXPECT_THROW(pool_->fetch({PageId{9}}), IoError);
  EXPECT_THROW(pool_->create(PageId{kPages}), IoError);
  EXPECT_THROW(pool_->flush(PageId{1}), IoError);
  EXPECT_THROW(pool_->flush_all(), IoError);
  EXPECT_EQ(pool_->find(PageId{9}), nullptr);
  expect_pages_still_dirty();
  storage_.fails_writes = false;
  expect_every_frame_usable_and_nothing_lost();
}

TEST_P(StorageFaults, AFailedReadLeaksNoFrame) {
  fill_with_dirty_pages();
  storage_.fails_reads = true;
  for (int attempt = 0; attempt < 10; ++attempt) EXPECT_THROW(pool_->fetch({PageId{9}}), IoError);
  EXPECT_EQ(pool_->find(PageId{9}), nullptr);
  EXPECT_EQ(pool_->counters(), (Counters{.misses = kFrames, .evictions = 1, .dirty_evictions = 1}));
  storage_.fails_reads = false;
  expect_every_frame_usable_and_nothing_lost();
}

TEST_P(StorageFaults, PagesAreCleanOnlyOnceSynced) {
  fill_with_dirty_pages();
  storage_.fails_syncs = true;
  EXPECT_THROW(pool_->flush_all(), IoError);
  expect_pages_still_dirty();
  storage_.memory.stamps = storage_.memory.durable;  // as the kernel may, after a failed sync
  storage_.fails_syncs = false;
  pool_->flush_all();
  for (std::uint32_t page = 0; page < kFrames; ++page) {
    EXPECT_EQ(storage_.memory.durable[page], 100 + page);
    EXPECT_FALSE(pool_->is_dirty(PageId{page}));
  }
  expect_every_frame_usable_and_nothing_lost();
}

// Each step is tried under a random fault, and again without one if it failed.
void survive_faults(const PolicyChoice& policy, const Script& script) {
  FaultyStorage storage(script.pages + script.frames);
  const auto pool = make_pool(policy,
                              {.frames = script.frames,
                               .pages = script.pages,
                               .seed = script.seed,
                               .page_table = script.page_table()},
                              storage);
  std::vector<std::uint64_t> expected = storage.memory.stamps;
  std::uint64_t stamp = 1'000'000;
  Random random(script.seed + 1);
  for (const Step& step : script.steps) {
    if (step.refused) continue;
    storage.fails_reads = random.chance(0.1);
    storage.fails_writes = random.chance(0.2);
    storage.fails_syncs = random.chance(0.3);
    std::byte* bytes = nullptr;
    const bool failed = throws<IoError>([&] { bytes = perform(*pool, step); });
    storage.fails_reads = storage.fails_writes = storage.fails_syncs = false;
    if (failed && step.call == Call::kReference && random.chance(0.5)) continue;
    if (failed) bytes = perform(*pool, step);

    if (step.call == Call::kDelete) expected[step.page] = storage.memory.stamps[step.page];
    if (bytes == nullptr) continue;
    require(stamp_of(bytes) == expected[step.page], "the page is as last written");
    if (step.write) set_stamp(bytes, expected[step.page] = ++stamp);
  }

  for (std::uint32_t page = 0; page < script.pages; ++page) {
    while (pool->pin_count(PageId{page}) > 0) pool->unpin(PageId{page}, false, Hint::kLove);
  }
  std::set<std::byte*> frames;
  for (std::uint32_t extra = 0; extra < script.frames; ++extra) {
    frames.insert(pool->fetch({PageId{script.pages + extra}}));
  }
  require(frames.size() == script.frames, "every frame can still be used");
  require(storage.memory.stamps == expected, "storage holds every write");
}

TEST_P(StorageFaults, RandomFaultsLoseNothing) {
  const PolicyChoice policy = choose_policy(GetParam());
  EXPECT_TRUE(holds_for_scripts({.cases = 40},
                                [&](const Script& script) { survive_faults(policy, script); }));
}

Words specs_under_faults() {
  Words specs = Policies::names();
  specs.insert(specs.end(), {"lru-k:k=3:crp=5:retain=20", "multi-step-lru:m=2:p=2"});
  return specs;
}

INSTANTIATE_TEST_SUITE_P(Policies, StorageFaults, testing::ValuesIn(specs_under_faults()),
                         kSpecAsName);

TEST(BufferPoolFaults, AFailedNewPageUsesNoId) {
  FaultyStorage storage(0);
  BufferPool pool(storage, {.frames = 1});
  pool.new_page().release();
  storage.fails_writes = true;
  EXPECT_THROW(pool.new_page().release(), IoError);
  storage.fails_writes = false;
  EXPECT_EQ(pool.new_page().page(), PageId{1});
}

}  // namespace
}  // namespace poolbench::test
