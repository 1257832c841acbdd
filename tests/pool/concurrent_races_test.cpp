// Races whose windows are too narrow for a stress test to meet, played out step by step.
#include <gtest/gtest.h>

#include <deque>
#include <future>

#include "pool/concurrent/shared_core.hpp"
#include "tests/pool/concurrent_storage.hpp"

namespace poolbench::test {
namespace {

// FIFO, which lets a test act between its choice of a victim and the pool's claim on it.
class InterruptedFifo final : public AnyReplacer {
 public:
  InterruptedFifo(const Setup& setup, std::function<void()>& meanwhile)
      : frames_(setup.frames), meanwhile_(meanwhile) {}

  void record_load(const Access& access) override { order_.push_back(access.frame); }
  void record_hit(const Access& /*access*/) override {}
  void record_unpin(FrameId /*frame*/, bool /*dirty*/, Hint /*hint*/) override {}
  void set_evictable(FrameId /*frame*/, bool /*evictable*/) override {}
  void record_flush(FrameId /*frame*/) override {}
  void remove(FrameId frame) override { std::erase(order_, frame); }
  [[nodiscard]] std::uint64_t history_size() const override { return 0; }
  FrameId evict(const Access& /*incoming*/) override {
    const FrameId victim = *std::find_if(order_.begin(), order_.end(),
                                         [&](FrameId frame) { return !frames_.pinned(frame); });
    remove(victim);
    if (meanwhile_) std::exchange(meanwhile_, nullptr)();
    return victim;
  }

 private:
  FrameView frames_;
  std::function<void()>& meanwhile_;
  std::deque<FrameId> order_;
};

// A hit takes no pool-wide latch, so this thread can play the other one too.
class ConcurrentVictim : public testing::Test {
 protected:
  static constexpr PageId kVictim{0};
  static constexpr PageId kOther{1};
  static constexpr PageId kIncoming{2};

  ConcurrentVictim() {
    refer(kVictim);
    refer(kOther);
  }
  void refer(PageId page) { pool_.release(pool_.fetch({page})); }

  std::function<void()> meanwhile_;
  PolicyEntry entry_{{}, [this](const poolbench::Setup& setup) {
                       return std::make_unique<InterruptedFifo>(setup, meanwhile_);
                     }};
  ConcurrentStorage storage_{3};
  detail::SharedCore pool_{{"", &entry_, {}}, {.frames = 2, .pages = 3}, storage_, {}};
};

TEST_F(ConcurrentVictim, ALateHitOnItIsNotPassedToThePolicy) {
  meanwhile_ = [&] { refer(kVictim); };
  refer(kIncoming);
  EXPECT_FALSE(pool_.erase(kVictim));
  EXPECT_TRUE(pool_.erase(kIncoming));
  refer(kVictim);
  refer(kOther);
  ASSERT_EQ(pool_.counters(), (Counters{.hits = 2, .misses = 4, .evictions = 1}));
}

TEST_F(ConcurrentVictim, ALateGuardSparesItAndAnotherGoes) {
  detail::HeldPage late;
  meanwhile_ = [&] { late = pool_.fetch({kVictim}); };
  refer(kIncoming);
  pool_.release(late);
  EXPECT_FALSE(pool_.erase(kOther));
  EXPECT_TRUE(pool_.erase(kVictim));
}

TEST_F(ConcurrentVictim, ASparedOneIsDeletedOnceItsGuardHasGone) {
  pool_.release(pool_.fetch({kOther, true}));
  detail::HeldPage late;
  meanwhile_ = [&] { late = pool_.fetch({kVictim}); };
  std::future<bool> deletion;
  // The miss has spared its first victim, and is now writing the second.
  storage_.before_write = [&](PageId) {
    pool_.release(late);
    deletion = std::async(std::launch::async, [&] { return pool_.erase(kVictim); });
    deletion.wait_for(std::chrono::milliseconds(20));
  };
  refer(kIncoming);
  EXPECT_TRUE(deletion.get());
}

TEST(ConcurrentFrame, AStaleLookUpCannotLatchAnotherPage) {
  detail::SharedFrame frame;
  frame.open(PageId{1}, false);
  EXPECT_FALSE(frame.try_latch(PageId{2}, false));
  EXPECT_TRUE(frame.try_latch(PageId{1}, false));
}

}  // namespace
}  // namespace poolbench::test
