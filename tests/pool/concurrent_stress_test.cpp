// 64 threads raise counters in the pages of a tiny pool, while I/O fails and pages are flushed,
// deleted and made. CI also runs this under ThreadSanitizer.
#include <gtest/gtest.h>
#include <array>

#include "poolbench/concurrent_pool.hpp"
#include "poolbench/toolkit/random.hpp"
#include "tests/pool/concurrent_storage.hpp"
#include "tests/support/drive.hpp"

namespace poolbench::test {
namespace {

constexpr std::uint32_t kThreads = 64;

// Threads for all the tests, since starting them is most of the work under a sanitizer.
class Crew {
 public:
  Crew() {
    for (std::uint32_t thread = 0; thread < kThreads; ++thread) {
      threads_.emplace_back([this, thread] {
        for (meet(); work_; meet()) {
          work_(thread);
          meet();
        }
      });
    }
  }
  ~Crew() {
    work_ = nullptr;
    meet();
  }

  void run(std::function<void(std::uint32_t)> work) {
    work_ = std::move(work);
    meet();
    meet();
  }

 private:
  void meet() {
    std::unique_lock lock(mutex_);
    const std::uint64_t meeting = arrivals_++ / (kThreads + 1);
    const auto is_whole = [&] { return arrivals_ / (kThreads + 1) > meeting; };
    if (is_whole()) met_.notify_all();
    met_.wait(lock, is_whole);
  }

  std::mutex mutex_;
  std::condition_variable met_;
  std::uint64_t arrivals_ = 0;
  std::function<void(std::uint32_t)> work_;
  std::vector<std::jthread> threads_;
};

class Stress {
 public:
  Stress(const std::string& policy, Latching latching, std::uint32_t frames)
      : pool_(with_faults(storage_), {.frames = frames, .policy = policy},
              {latching, std::chrono::minutes(1), 2}) {}

  void run(Crew& crew) {
    crew.run([this](std::uint32_t thread) {
      Random dice(thread);
      for (int step = 0; step < kSteps; ++step) try_step(thread, dice);
    });

    has_faults_ = false;
    pool_.flush_all();
    for (std::uint32_t page = 0; page < pool_.page_count(); ++page) {
      EXPECT_EQ(storage_.value(PageId{page}), expected_[page]) << "page " << page;
    }
    EXPECT_EQ(storage_.faults, 0U);
    EXPECT_EQ(pool_.counters().references(), references_);
    EXPECT_EQ(pool_.counters().misses, storage_.reads);
    EXPECT_GT(pool_.counters().evictions, 0U);
    for (std::uint32_t page = 0; page < pool_.page_count(); ++page) {
      EXPECT_NO_THROW(pool_.delete_page(PageId{page})) << "a pin is left on page " << page;
    }
  }

 private:
  static constexpr int kSteps = 40;
  static constexpr std::uint32_t kCounterPages = 12;
  // The pages after the counters are never changed, so anyone may delete them at any time.
  static constexpr std::uint32_t kPages = kCounterPages + 4;

  // I/O yields, so that others run while it is in flight, even on one core.
  ConcurrentStorage& with_faults(ConcurrentStorage& storage) {
    const auto may_fail = [this] {
      std::this_thread::yield();
      if (has_faults_ && scramble(calls_.fetch_add(1, std::memory_order_relaxed)) % 12 == 0) {
        throw IoError("injected");
      }
    };
    storage.before_read = storage.before_write = [may_fail](PageId) { may_fail(); };
    storage.before_sync = may_fail;
    return storage;
  }

  void try_step(std::uint32_t thread, Random& dice) try {
    const PageId hot{static_cast<std::uint32_t>(dice.below(1 + dice.below(kCounterPages)))};
    const PageId constant{kCounterPages + static_cast<std::uint32_t>(dice.below(4))};
    const Hint hint = dice.chance(0.3) ? Hint::kHate : Hint::kLove;
    const std::uint64_t choice = dice.below(100);
    if (choice < 42) return raise(pool_.write(hot, hint), dice);
    if (choice < 80) return check(pool_.read(hot, hint), dice);
    if (choice < 90) {
      const Use use(uses_[index(constant)]);
      return check(pool_.read(constant, hint), dice);
    }
    if (choice < 94) return static_cast<void>(pool_.flush(hot));
    if (choice < 98) return try_delete(constant);
    if (choice < 99) return pool_.flush_all();
    const WriteGuard made = pool_.new_page();
    EXPECT_EQ(stamp_of(made.bytes().data()), 0U);
    EXPECT_EQ(std::exchange(expected_.at(index(made.page())), thread + 1), 0U);
    ConcurrentStorage::set_halves(made.bytes(), thread + 1);
  } catch (const IoError& error) {
    EXPECT_STREQ(error.what(), "injected");
  } catch (const Error& error) {
    ADD_FAILURE() << error.what();
  }

  // Counts the guards on a page that were asked for, and those that have gone.
  struct Uses {
    std::atomic<std::uint64_t> begun = 0;
    std::atomic<std::uint64_t> ended = 0;
  };
  struct Use {
    explicit Use(Uses& counted) : uses(counted) { ++uses.begun; }
    ~Use() { ++uses.ended; }
    Uses& uses;
  };

  void try_delete(PageId page) {
    const std::uint64_t ended = uses_[index(page)].ended;
    try {
      pool_.delete_page(page);
    } catch (const PinError&) {
      EXPECT_GT(uses_[index(page)].begun, ended) << "no guard was held";
    }
  }

  // Only the page's own latch protects its entry in expected_.
  template <class Guard>
  void check(const Guard& guard, Random& dice) {
    references_.fetch_add(1, std::memory_order_relaxed);
    if (dice.chance(0.1)) std::this_thread::yield();
    EXPECT_TRUE(ConcurrentStorage::is_whole(guard.bytes()));
    EXPECT_EQ(stamp_of(guard.bytes().data()), expected_[index(guard.page())]);
  }

  void raise(const WriteGuard& guard, Random& dice) {
    check(guard, dice);
    const std::uint64_t value = ++expected_[index(guard.page())];
    set_stamp(guard.bytes().data(), value);
    if (dice.chance(0.1)) std::this_thread::yield();
    ConcurrentStorage::set_halves(guard.bytes(), value);
  }

  std::atomic<bool> has_faults_ = true;
  std::atomic<std::uint64_t> calls_ = 0;
  std::atomic<std::uint64_t> references_ = 0;
  std::vector<std::uint64_t> expected_ = std::vector<std::uint64_t>(kPages + kThreads * kSteps);
  std::array<Uses, kPages> uses_;
  ConcurrentStorage storage_{kPages, kThreads* kSteps};
  ConcurrentPool pool_;
};

Words practical_policies() {
  Words names = Policies::names();
  std::erase_if(names,
                [](const auto& name) { return Policies::find(name).description.reads_future; });
  return names;
}

class ConcurrentStress : public testing::TestWithParam<std::string> {
 protected:
  static void SetUpTestSuite() { crew.emplace(); }
  static void TearDownTestSuite() { crew.reset(); }

  static inline std::optional<Crew> crew;
};

TEST_P(ConcurrentStress, NothingIsLostOrStale) {
  Stress(GetParam(), Latching::kOne, 5).run(*crew);
  Stress(GetParam(), Latching::kBatched, 8).run(*crew);
  if (Policies::find(GetParam()).only_counts_hits)
    Stress(GetParam(), Latching::kNone, 8).run(*crew);
}

INSTANTIATE_TEST_SUITE_P(Policies, ConcurrentStress, testing::ValuesIn(practical_policies()),
                         kSpecAsName);

}  // namespace
}  // namespace poolbench::test
