// LRU's stack against a Fenwick tree over all times, and its curve against the pool.
#include "replay/analysis/lru_stack.hpp"

#include <gtest/gtest.h>

#include "pool/catalog.hpp"
#include "poolbench/toolkit/random.hpp"
#include "replay/analysis/lru_curve.hpp"
#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

// A page's depth is how many pages were last used at its own last time or later.
class LastUses {
 public:
  LastUses(std::uint32_t pages, std::size_t length) : times_(pages), sums_(length + 1) {}

  std::uint32_t reference(PageId page) {
    const std::size_t last = std::exchange(times_[index(page)], ++now_);
    std::uint32_t depth = 0;
    if (last != 0) {
      for (std::size_t at = last; at < sums_.size(); at += at & -at) depth += sums_[at];
      add(last, -1);
    }
    add(now_, 1);
    return depth;
  }

 private:
  void add(std::size_t time, int change) {
    for (; time != 0; time &= time - 1) sums_[time] += change;
  }

  std::vector<std::size_t> times_;
  std::vector<int> sums_;
  std::size_t now_ = 0;
};

// Scans, repeats and single pages, in batches of any length, now and then with unpins among them.
void expect_true_depths(std::uint32_t pages, std::size_t length, bool is_portable) {
  Random dice(pages);
  LruStack stack(pages, is_portable);
  LastUses model(pages, length);
  for (std::size_t done = 0; done < length;) {
    std::vector<PageId> ids(std::min<std::size_t>(length - done, 1 + dice.below(length / 8)));
    std::vector<EventKind> kinds(dice.chance(0.3) ? ids.size() : 0);
    const double jumps = std::array{0.002, 0.2, 1.0}[dice.below(3)];
    std::uint32_t page = 0;
    for (PageId& id : ids) {
      page = dice.chance(jumps) ? dice.below(1 + dice.below(pages)) : (page + 1) % pages;
      id = PageId{page};
    }
    for (EventKind& kind : kinds) {
      if (dice.chance(0.1)) kind = EventKind(Action::kUnpin, false);
    }
    const Batch batch{ids, kinds};
    std::vector<std::uint32_t> depths(ids.size(), UINT32_MAX);
    stack.reference(batch, depths.data());
    for (std::size_t at = 0; at < ids.size(); ++at, ++done) {
      ASSERT_EQ(depths[at], batch.kind(at).is_reference() ? model.reference(ids[at]) : 0)
          << "at event " << done << " of " << pages << " pages";
    }
  }
}

TEST(LruStack, GivesTrueDepthsOnAnyProcessor) {
  for (const bool is_portable : {false, true}) {
    for (const std::uint32_t pages : {1U, 2U, 63U, 700U}) {
      expect_true_depths(pages, 10'000, is_portable);
    }
    expect_true_depths(20'000, 200'000, is_portable);
  }
}

// Past 2^22 slots, a fifth level counts.
TEST(LruStack, GivesTrueDepthsInItsTallestTreeOnOneThread) {
  expect_true_depths(1'100'000, 4'700'000, false);
}

TEST(LruCurve, IsAsThePool) {
  const Trace trace = generate_trace("zipf:pages=9000:refs=150k:theta=0.6:writes=0.3", 1, {});
  const LruCurve curve(trace, 0);
  for (const std::uint32_t frames : {1U, 63U, 64U, 1025U, 8000U}) {
    const auto pool =
        make_simulator(choose_policy("lru"), {.frames = frames, .pages = trace.distinct_pages()});
    for_each_event(trace.events, [&](PageId page, EventKind kind) {
      pool->replay({{&page, 1}, {&kind, 1}});
    });
    pool->flush_all();
    EXPECT_EQ(curve.at(frames), pool->counters());
  }
}

}  // namespace
}  // namespace poolbench
