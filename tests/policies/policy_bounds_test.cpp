// Limits on a policy's hits, memory and work.
#include <gtest/gtest.h>

#include <map>

#include "tests/support/drive.hpp"
#include "tests/support/property.hpp"

namespace poolbench::test {
namespace {

std::uint64_t misses_of(const PolicyChoice& policy, const Script& script) {
  const auto pool =
      make_simulator(policy, {.frames = script.frames, .pages = script.pages, .seed = script.seed});
  replay_in_batches(*pool, script);
  return pool->counters().misses;
}

TEST(EveryPolicy, MissesAtLeastAsOftenAsOptWithoutPins) {
  const PolicyChoice opt = choose_policy("opt");
  for (const std::string& name : Policies::names()) {
    const PolicyChoice policy = choose_policy(name);
    EXPECT_TRUE(holds_for_scripts({.cases = 50, .pins = false}, [&](const Script& script) {
      require(misses_of(policy, script) >= misses_of(opt, script), "opt is the ceiling");
    })) << name;
  }
}

// The most that is remembered during a scan of new pages, in which every third returns once.
std::uint64_t largest_history(const std::string& spec, std::uint32_t frames) {
  constexpr std::uint32_t kScanned = 12'000;
  const auto pool = make_simulator(choose_policy(spec), {.frames = frames, .pages = kScanned});
  std::uint64_t largest = 0;
  for (std::uint32_t page = 0; page < kScanned; ++page) {
    perform(*pool, {.page = page});
    if (page % 3 == 0 && page > 4) perform(*pool, {.page = page - 4});
    largest = std::max(largest, pool->history_size());
  }
  return largest;
}

TEST(History, ReachesItsStatedBoundAndNoMore) {
  const std::map<std::string, std::uint64_t> bounds{{"2q", 50},
                                                    {"arc", 100},
                                                    {"car", 100},
                                                    {"cart", 100},
                                                    {"merlin", 100},
                                                    {"clock-pro", 100},
                                                    {"s3-fifo", 90},
                                                    {"mq", 400},
                                                    {"lirs:history=3", 300},
                                                    {"lru-k", 12'000 - 100},
                                                    {"lru-k:retain=0", 0}};
  for (const auto& [spec, bound] : bounds) EXPECT_EQ(largest_history(spec, 100), bound) << spec;
  EXPECT_EQ(largest_history("lirs", 3), 3U * 2500);
  // Of 800 stamps, 96 LIR pages have two each, and any other page one or two.
  EXPECT_GE(largest_history("lirs2", 100), 300U);
  EXPECT_LE(largest_history("lirs2", 100), 608U);
  EXPECT_GT(largest_history("lirs2:stack=all", 100), 608U);
}

TEST(History, IsEmptyUnlessThePolicyDeclaresOne) {
  for (const auto& [name, entry] : Policies::all()) {
    if (!entry.description.history.empty()) continue;
    EXPECT_EQ(largest_history(name, 100), 0U) << name;
  }
}

// Counts how often a policy looks again at frames that it has found pinned. During a scan with
// most frames pinned, some of those turn unpinned without a word to the policy: it can take such
// a decoy only by looking at it again.
std::size_t decoys_taken(const std::string& spec) {
  constexpr std::uint32_t kFrames = 1000;
  constexpr std::uint32_t kPinned = 900;
  const PolicyChoice choice = choose_policy(spec);
  std::vector<poolbench_frame> frames(kFrames);
  const auto policy = choice.entry->make_replacer({FrameView(frames), 0, 1, choice.arguments});
  std::uint32_t loads = 0;
  const auto load = [&](bool stays_pinned) {
    Access access{FrameId{loads}, PageId{loads}, loads + 1};
    if (loads++ >= kFrames) access.frame = policy->evict(access);
    frames.at(index(access.frame)) = {index(access.page), stays_pinned ? 2U : 0U};
    policy->record_load(access);
    if (stays_pinned) return;
    policy->record_unpin(access.frame, false, Hint::kLove);
    policy->set_evictable(access.frame, true);
  };

  while (loads < 3 * kFrames) load(loads < kPinned);
  for (std::uint32_t frame = 5; frame < kPinned; frame += 10) frames[frame].state = 0;
  while (loads < 6 * kFrames) load(false);
  std::size_t taken = 0;
  for (std::uint32_t frame = 0; frame < kPinned; ++frame) taken += frames[frame].page != frame;
  return taken;
}

TEST(ManyPins, AreSteppedOverOnceByQueuesAndRankings) {
  for (const char* spec : {"2q",           "arc",      "car",
                           "cart",         "cflru",    "clock-pro:cold-min=0.9",
                           "fifo",         "innodb",   "lfu",
                           "lirs:hir=0.9", "lirs2",    "love-hate",
                           "lrfu",         "lru",      "lru-k",
                           "lru-k-queues", "lru-wsr",  "merlin",
                           "mq",           "opt",      "s3-fifo:small=0.9",
                           "slru",         "w-tinylfu"}) {
    EXPECT_EQ(decoys_taken(spec), 0U) << spec;
  }
}

TEST(ManyPins, AreMetAgainByAClockHand) { EXPECT_EQ(decoys_taken("clock"), 90U); }

}  // namespace
}  // namespace poolbench::test
