// Each kernel against the pool, reference by reference.
#include <gtest/gtest.h>

#include <fmt/format.h>

#include <set>

#include "pool/catalog.hpp"
#include "poolbench/toolkit/random.hpp"
#include "replay/kernels/kernel.hpp"

namespace poolbench {
namespace {

struct KernelTrial {
  std::vector<PageId> pages{};  // and room to look ahead
  std::vector<EventKind> kinds{};
  std::vector<std::uint32_t> next_uses{};
  std::uint32_t distinct = 0;

  [[nodiscard]] Batch batch() const { return {{pages.data(), kinds.size()}, kinds, next_uses}; }
};

// Phases of loops, skew, repeats and a few hot pages, so that queues run dry and logs grow sparse.
KernelTrial kernel_trial(Random& dice, std::uint32_t pages, std::size_t length) {
  KernelTrial trial{.distinct = pages};
  for (std::uint64_t page = 0; trial.pages.size() < length;) {
    const std::uint64_t phase = dice.below(5);
    const std::uint64_t first = dice.below(pages);
    const std::uint64_t span = 1 + dice.below(phase == 4 ? 3 : pages);
    const double hates = 0.5 * static_cast<double>(dice.below(3));
    for (std::uint64_t left = dice.below(length / 4); left-- != 0;) {
      if (phase == 0) page = (page + 1) % span;
      if (phase == 1) page = dice.below(1 + dice.below(1 + dice.below(span)));
      if (phase > 2 || (phase == 2 && dice.chance(0.4))) page = dice.below(span);
      trial.pages.push_back(PageId{static_cast<std::uint32_t>((first + page) % pages)});
      trial.kinds.emplace_back(Action::kReference, false,
                               dice.chance(hates) ? Hint::kHate : Hint::kLove);
    }
  }
  std::vector<std::uint32_t> next(pages);
  trial.next_uses.resize(trial.pages.size());
  for (std::size_t at = trial.pages.size(); at-- != 0;) {
    trial.next_uses[at] = std::exchange(next[index(trial.pages[at])], at + 1);
  }
  trial.pages.resize(trial.pages.size() + kKernelLookahead);
  return trial;
}

// Where the kernel first differs from pools of the plan's sizes; empty if it never does.
std::string difference_from_pool(const PolicyChoice& policy, const KernelPlan& plan,
                                 const KernelTrial& trial, Random& dice) {
  const auto kernel = Kernels::find(policy.entry->description.name).make(plan);
  std::vector<std::unique_ptr<Simulator>> pools;
  pools.reserve(plan.sizes.size());
  for (const std::uint32_t frames : plan.sizes) {
    pools.push_back(make_simulator(policy, {.frames = frames, .pages = plan.pages}));
  }
  const auto differs = [&](SizeBits bits, std::size_t size, bool expected) {
    return ((static_cast<unsigned>(bits) >> size & 1U) != 0) != expected;
  };
  const Batch all = trial.batch();
  std::vector<SizeBits> missed(all.size());
  for (std::size_t done = 0, count = 0; done < all.size(); done += count) {
    count =
        std::min<std::size_t>(all.size() - done, 1 + dice.below(1 + dice.below(all.size() / 3)));
    kernel->replay(all.slice(done, count), &missed[done]);
    for (std::size_t size = 0; size < pools.size(); ++size) {
      for (std::size_t at = done; at < done + count; ++at) {
        if (differs(missed[at], size, pools[size]->frame_of(all.pages[at]) == kNoFrame)) {
          return fmt::format("reference {} at {} frames", at + 1, plan.sizes[size]);
        }
        pools[size]->replay(all.slice(at, 1));
      }
      for (std::uint32_t page = 0; page < plan.pages; ++page) {
        if (differs(kernel->holders(PageId{page}), size,
                    pools[size]->frame_of(PageId{page}) != kNoFrame)) {
          return fmt::format("page {} after {} at {} frames", page, done + count, plan.sizes[size]);
        }
      }
    }
  }
  return "";
}

const Words kKernelSpecs{"fifo",
                         "lru",
                         "arc",
                         "sieve",
                         "love-hate",
                         "opt",
                         "lru-k",
                         "clock",
                         "clock:initial=0",
                         "clock:initial=0:max=0",
                         "clock:initial=2:max=5",
                         "clock:initial=62:max=62",
                         "s3-fifo",
                         "s3-fifo:small=0",
                         "s3-fifo:small=1",
                         "s3-fifo:small=0.5:promote=1",
                         "s3-fifo:ghost=0",
                         "s3-fifo:ghost=100:promote=3",
                         "lirs",
                         "lirs:hir=0.4",
                         "lirs:hir=1"};

class KernelAgainstPool : public testing::TestWithParam<std::string> {};

TEST_P(KernelAgainstPool, MissesAndHoldsTheSame) {
  const PolicyChoice policy = choose_policy(GetParam());
  const KernelEntry& entry = Kernels::find(policy.entry->description.name);
  Random dice(7);
  int compared = 0;
  for (int round = 0; round < 400; ++round) {
    const std::uint32_t most_pages = round % 20 == 0 ? 6000 : round % 2 == 0 ? 400 : 12;
    const auto pages = static_cast<std::uint32_t>(1 + dice.below(most_pages));
    const KernelTrial trial = kernel_trial(dice, pages, 300 + 12 * std::size_t{most_pages});
    std::set<std::uint32_t> sizes;
    for (std::uint64_t left = 1 + dice.below(entry.most_sizes); left != 0; --left) {
      sizes.insert(1 + dice.below(dice.chance(0.3) ? std::min(pages, 5U) : pages));
    }
    KernelPlan plan{pages,
                    {sizes.begin(), sizes.end()},
                    policy.arguments,
                    trial.kinds.size(),
                    dice.chance(0.5)};
    if (dice.chance(0.7)) plan.compaction_period = 1 + dice.below(2 * std::uint64_t{pages});
    if (!entry.accepts(plan)) continue;
    ++compared;
    ASSERT_EQ(difference_from_pool(policy, plan, trial, dice), "") << "in round " << round;
  }
  EXPECT_GT(compared, 270);
}

INSTANTIATE_TEST_SUITE_P(Each, KernelAgainstPool, testing::ValuesIn(kKernelSpecs));

TEST(Kernels, AreAllTried) {
  for (const std::string& name : Kernels::names())
    EXPECT_EQ(std::ranges::count(kKernelSpecs, name), 1) << name;
}

TEST(Kernels, DeclineWhatTheyDoNotModel) {
  for (const char* spec : {"clock:max=63", "lru-k:k=3", "lru-k:crp=1", "lru-k:retain=999999",
                           "lirs:history=9", "opt"}) {
    const PolicyChoice policy = choose_policy(spec);
    EXPECT_FALSE(Kernels::find(policy.entry->description.name)
                     .accepts({1000, {100}, policy.arguments, 1'000'000}))
        << spec;
  }
}

}  // namespace
}  // namespace poolbench
