// Each promise of ConcurrentPool, with threads held at the point that matters.
#include "poolbench/concurrent_pool.hpp"

#include <gtest/gtest.h>

#include <future>
#include <map>

#include "tests/pool/concurrent_storage.hpp"
#include "tests/support/drive.hpp"
#include "tests/support/property.hpp"

namespace poolbench::test {
namespace {

using std::chrono::milliseconds;

static_assert(!std::is_copy_constructible_v<ReadGuard> && !std::is_copy_assignable_v<WriteGuard>);

class Concurrent : public testing::TestWithParam<Latching> {
 protected:
  static constexpr PageId kA{0};
  static constexpr PageId kB{1};
  static constexpr PageId kC{2};
  static constexpr PageId kD{3};

  ConcurrentPool& make(std::uint32_t frames, ConcurrentOptions options = {}) {
    options.latching = GetParam();
    return pool_.emplace(storage_, PoolOptions{.frames = frames, .policy = "fifo"}, options);
  }
  void put(PageId page, std::uint64_t value) {
    ConcurrentStorage::set_halves(pool_->write(page).bytes(), value);
  }
  std::uint64_t get(PageId page) { return stamp_of(pool_->read(page).bytes().data()); }
  std::future<std::uint64_t> get_later(PageId page) {
    return std::async(std::launch::async, [this, page] { return get(page); });
  }
  // A slow machine can only make this pass, never fail.
  template <class Value>
  static bool is_waiting(const std::future<Value>& future) {
    return future.wait_for(milliseconds(20)) == std::future_status::timeout;
  }

  ConcurrentStorage storage_{64, 4};
  Turnstile turnstile_;
  std::optional<ConcurrentPool> pool_;
};

TEST_P(Concurrent, MissesOnOnePageShareOneReadAndHoldUpNoOther) {
  ConcurrentPool& pool = make(2);
  storage_.before_read = [&](PageId page) {
    if (page == kA) turnstile_.pass();
  };
  std::array readers{get_later(kA), get_later(kA), get_later(kA)};
  turnstile_.await_arrival();
  put(kB, 1);
  EXPECT_EQ(get(kC), 0U);
  EXPECT_TRUE(is_waiting(readers[2]));
  turnstile_.open();
  for (auto& reader : readers) EXPECT_EQ(reader.get(), 0U);
  EXPECT_EQ(storage_.reads, 3U);
  EXPECT_EQ(pool.counters(),
            (Counters{.hits = 2, .misses = 3, .evictions = 1, .dirty_evictions = 1}));
}

TEST_P(Concurrent, APageBeingWrittenBackIsNotReadStale) {
  make(2);
  put(kA, 7);
  get(kB);
  storage_.before_write = [&](PageId) { turnstile_.pass(); };
  auto evictor = get_later(kC);
  turnstile_.await_arrival();
  auto reader = get_later(kA);
  auto flusher = std::async(std::launch::async, [&] { pool_->flush_all(); });
  EXPECT_EQ(get(kD), 0U);
  EXPECT_TRUE(is_waiting(reader));
  EXPECT_TRUE(is_waiting(flusher));
  turnstile_.open();
  EXPECT_EQ(reader.get(), 7U);
}

TEST_P(Concurrent, EveryWaiterGetsAFailedReadsError) {
  ConcurrentPool& pool = make(1);
  storage_.before_read = [&](PageId) {
    turnstile_.pass();
    throw IoError("read");
  };
  std::array readers{get_later(kA), get_later(kA), get_later(kA)};
  turnstile_.await_arrival();
  EXPECT_TRUE(is_waiting(readers[2]));
  turnstile_.open();
  for (auto& reader : readers) EXPECT_THROW(reader.get(), IoError);
  storage_.before_read = [](PageId) {};
  EXPECT_EQ(get(kA), 0U);
  EXPECT_EQ(pool.counters(), (Counters{.misses = 1}));
}

TEST_P(Concurrent, AVictimThatCannotBeWrittenStaysAndAnotherGoes) {
  ConcurrentPool& pool = make(2);
  put(kA, 7);
  put(kB, 8);
  storage_.before_write = [](PageId page) {
    if (page != kB) throw IoError("write");
  };
  put(kC, 9);
  EXPECT_EQ(storage_.value(kB), 8U);
  EXPECT_EQ(pool.load_counters().failed_writes, 1U);
  EXPECT_THROW(get(kD), IoError);
  EXPECT_THROW(pool.new_page().release(), IoError);
  EXPECT_EQ(pool.page_count(), 64U);
  EXPECT_THROW(pool.flush_all(), IoError);
  EXPECT_EQ(get(kA) + get(kC), 16U);
  EXPECT_EQ(storage_.reads, 3U);
  storage_.before_write = [](PageId) {};
  pool.flush_all();
  EXPECT_EQ(storage_.value(kA) + storage_.value(kC), 16U);
}

TEST_P(Concurrent, PagesStayDirtyAfterAFailedSync) {
  ConcurrentPool& pool = make(2);
  put(kA, 7);
  storage_.before_sync = [] { throw IoError("sync"); };
  EXPECT_THROW(pool.flush_all(), IoError);
  EXPECT_TRUE(pool.flush(kA));
  EXPECT_FALSE(pool.flush(kA));
}

TEST_P(Concurrent, AFetchWaitsForAFrame) {
  make(1, {.frame_wait = milliseconds::max()});
  get(kA);
  ReadGuard only = pool_->read(kA);
  auto reader = get_later(kB);
  EXPECT_TRUE(is_waiting(reader));
  only.release();
  EXPECT_EQ(reader.get(), 0U);
}

TEST_P(Concurrent, TheWaitForAFrameHasALimit) {
  ConcurrentPool& pool = make(1, {.frame_wait = milliseconds(5)});
  get(kA);
  const ReadGuard only = pool.read(kA);
  EXPECT_THROW(get(kB), PoolFullError);
  EXPECT_THROW(pool.new_page().release(), PoolFullError);
  EXPECT_THROW(pool.delete_page(kA), PinError);
  EXPECT_THROW(get(PageId{64}), IoError);
  EXPECT_EQ(pool.page_count(), 64U);
  EXPECT_GT(pool.load_counters().frame_wait_ns, 0U);
}

TEST_P(Concurrent, ReadersShareAPageAndAWriterHasItAlone) {
  ConcurrentPool& pool = make(2);
  ReadGuard first = pool.read(kA);
  EXPECT_EQ(get_later(kA).get(), 0U);
  auto writer = std::async(std::launch::async, [&] { return pool.write(kA); });
  EXPECT_TRUE(is_waiting(writer));
  first.release();
  WriteGuard moved = writer.get();
  auto reader = get_later(kA);
  EXPECT_TRUE(is_waiting(reader));
  ConcurrentStorage::set_halves(moved.bytes(), 5);
  moved = {};
  EXPECT_EQ(reader.get(), 5U);
  EXPECT_TRUE(moved.bytes().empty());
}

TEST_P(Concurrent, AGuardMayEndOnAnotherThread) {
  ConcurrentPool& pool = make(1, {.frame_wait = milliseconds(0)});
  get(kA);
  std::thread([guard = pool.read(kA)]() mutable { guard.release(); }).join();
  EXPECT_EQ(get(kB), 0U);
}

TEST_P(Concurrent, AThreadMayHoldManyPages) {
  ConcurrentPool& pool = make(21);
  std::vector<ReadGuard> guards;
  for (std::uint32_t page = 0; page < 20; ++page) get(PageId{page});
  for (std::uint32_t page = 0; page < 20; ++page) guards.push_back(pool.read(PageId{page}));
  for (std::uint32_t page = 20; page < 64; ++page) get(PageId{page});
  guards.clear();
  for (std::uint32_t page = 0; page < 20; ++page) get(PageId{page});
  EXPECT_EQ(pool.counters().misses, 64U);
}

TEST_P(Concurrent, ACleanerWritesAnIdlePageBeforeItIsEvicted) {
  ConcurrentPool& pool = make(16, {.cleaners = 2});
  const auto get_all = [&](std::uint32_t first, std::uint32_t end) {
    for (std::uint32_t page = first; page < end; ++page) get(PageId{page});
  };
  get_all(1, 17);
  put(kA, 7);
  get_all(17, 30);
  for (int naps = 0; naps < 10'000 && pool.load_counters().cleaner_writes == 0; ++naps) {
    std::this_thread::sleep_for(milliseconds(1));
  }
  get_all(30, 64);
  EXPECT_EQ(storage_.value(kA), 7U);
  EXPECT_EQ(storage_.writes, 1U);
  EXPECT_EQ(pool.load_counters().writes_waited_for, 0U);
}

// Gives the pages in the order in which they were read and written, which shows every victim.
template <class Pool, class Guards, class Fetch>
std::vector<std::int64_t> transfers_of(const Script& script, ConcurrentStorage& storage, Pool& pool,
                                       Guards guards, Fetch fetch) {
  std::vector<std::int64_t> log;
  storage.before_read = [&](PageId page) { log.push_back(index(page)); };
  storage.before_write = [&](PageId page) { log.push_back(-1 - std::int64_t{index(page)}); };
  for (const Step& step : script.steps) {
    const PageId page{step.page};
    const auto held = guards.find(page);
    if (step.call == Call::kUnpin && held != guards.end()) {
      held->second.set_hint(step.hint);
      guards.erase(held);
    } else if (held != guards.end()) {
      continue;  // one thread takes one guard on a page
    } else if (step.call == Call::kDelete) {
      log.push_back(pool.delete_page(page) ? 1 : 0);
    } else if (step.call == Call::kFlushAll) {
      log.push_back(pool.flush(page) ? 1 : 0);
    } else if (step.call != Call::kUnpin && guards.size() < script.frames) {
      if (step.call == Call::kReference && step.write) {
        fetch(page, step.hint, std::true_type{}).release();
      } else if (auto guard = fetch(page, step.hint, std::false_type{}); step.call == Call::kPin) {
        guards.emplace(page, std::move(guard));
      }
    }
  }
  return log;
}

TEST_P(Concurrent, OneThreadGetsTheVictimsOfABufferPool) {
  for (const auto& [name, entry] : Policies::all()) {
    if (entry.description.reads_future) continue;
    EXPECT_TRUE(holds_for_scripts({.cases = 12}, [&, spec = name](const Script& script) {
      const PoolOptions options{script.frames, spec, script.page_table(), script.seed};
      ConcurrentStorage one(script.pages);
      BufferPool plain(one, options);
      const auto expected = transfers_of(script, one, plain, std::map<PageId, PageGuard>(),
                                         [&](PageId page, Hint hint, bool is_write) {
                                           PageGuard guard = plain.fetch(page, hint);
                                           if (is_write) guard.mutable_bytes();
                                           return guard;
                                         });
      ConcurrentStorage other(script.pages);
      ConcurrentPool shared(other, options, {.latching = GetParam()});
      const auto found = transfers_of(script, other, shared, std::map<PageId, ReadGuard>(),
                                      [&](PageId page, Hint hint, auto is_write) {
                                        if constexpr (is_write) {
                                          return shared.write(page, hint);
                                        } else {
                                          return shared.read(page, hint);
                                        }
                                      });
      require(found == expected, "the same pages are read and written");
      require(shared.counters() == plain.counters(), "the counters are the same");
    })) << name;
  }
}

INSTANTIATE_TEST_SUITE_P(Latchings, Concurrent,
                         testing::Values(Latching::kOne, Latching::kBatched, Latching::kNone));

}  // namespace
}  // namespace poolbench::test
