// What the pool tells a policy, and what it does with a bad answer.
#include <gtest/gtest.h>

#include "pool/simulated_pool.hpp"
#include "pool/stored_pool.hpp"
#include "tests/pool/faulty_storage.hpp"
#include "tests/support/drive.hpp"
#include "tests/support/property.hpp"

namespace poolbench::test {
namespace {

// For a pool of one frame.
class Recorder : public Replacer {
 public:
  Recorder(const Setup& setup, Words* calls) : Replacer(setup), calls_(calls) {}

  void record_load(const Access& access) { note("load", access); }
  void record_hit(const Access& access) { note("hit", access); }
  FrameId evict(const Access& incoming) {
    note("evict for", incoming);
    return FrameId{0};
  }
  void record_unpin(FrameId /*frame*/, bool dirty, Hint hint) { note("unpin", dirty, hint); }
  void set_evictable(FrameId /*frame*/, bool evictable) {
    calls_->emplace_back(evictable ? "released" : "held");
  }
  void record_flush(FrameId frame) {
    calls_->emplace_back(frames().dirty(frame) ? "flush, but dirty" : "flush");
  }
  void remove(FrameId frame) {
    calls_->push_back("remove " + std::to_string(index(frames().page(frame))));
  }

 private:
  void note(const std::string& call, bool write, Hint hint) {
    calls_->push_back(call + (write ? " write" : "") + (hint == Hint::kHate ? " hate" : ""));
  }
  void note(const std::string& call, const Access& access) {
    note(call + " " + std::to_string(index(access.page)) + " at " + std::to_string(access.time),
         access.is_write, access.hint);
  }

  Words* calls_;
};

class PolicyCalls : public testing::Test {
 protected:
  std::string calls() { return join(std::exchange(calls_, {}), "; "); }

  Words calls_;
  FaultyStorage storage_{2};
  StoredPool<Recorder, FlatTable> pool_{{.frames = 1}, storage_, &calls_};
};

TEST_F(PolicyCalls, FollowAPageFromCreationToDeletion) {
  constexpr PageId kPage{2};
  pool_.create(kPage);
  EXPECT_EQ(calls(), "load 2 at 1 write");
  pool_.reference({kPage, false, Hint::kHate});
  EXPECT_EQ(calls(), "hit 2 at 2 hate; unpin hate");
  pool_.unpin(kPage, true, Hint::kLove);
  EXPECT_EQ(calls(), "unpin write; released");
  pool_.flush(kPage);
  EXPECT_EQ(calls(), "flush");
  pool_.reference({kPage, true});
  EXPECT_EQ(calls(), "held; hit 2 at 3 write; unpin write; released");
  pool_.erase(kPage);
  EXPECT_EQ(calls(), "remove 2");
}

TEST_F(PolicyCalls, PutTheVictimBackAfterAFailedWrite) {
  pool_.reference({PageId{0}, true});
  calls();
  storage_.fails_writes = true;
  EXPECT_THROW(pool_.fetch({PageId{1}}), IoError);
  EXPECT_EQ(calls(), "evict for 1 at 2; load 0 at 1; unpin write; released");
  storage_.fails_writes = false;
  pool_.fetch({PageId{1}, false, Hint::kHate});
  EXPECT_EQ(calls(), "evict for 1 at 2 hate; load 1 at 2 hate");
}

struct Stubborn : Replacer {
  Stubborn(const poolbench::Setup& setup, FrameId always) : Replacer(setup), victim(always) {}
  void record_load(const Access& /*access*/) {}
  [[nodiscard]] FrameId evict(const Access& /*incoming*/) const { return victim; }
  FrameId victim;
};

TEST(PolicyFaults, ABadVictimIsNamedAndNotEvicted) {
  for (const auto& [victim, words] :
       {std::pair{FrameId{0}, "pinned"}, {FrameId{2}, "unknown"}, {kNoFrame, "no victim"}}) {
    SimulatedPool<Stubborn, FlatTable> pool({.frames = 2, .pages = 3}, victim);
    perform(pool, {.call = Call::kPin, .page = 0});
    perform(pool, {.page = 1});
    const std::string message = message_of<PolicyError>([&] { perform(pool, {.page = 2}); });
    EXPECT_NE(message.find(words), std::string::npos) << message;
    EXPECT_EQ(pool.counters(), Counters{.misses = 2});
  }
}

}  // namespace
}  // namespace poolbench::test
