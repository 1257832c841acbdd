// Polls a simulated server, whose every reference and pass of the hand is known.
#include "record/polls/estimator.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <set>

#include "record/polls/pace.hpp"

namespace poolbench::postgres {
namespace {

constexpr std::uint32_t kPolledFrames = 1024;
constexpr RelationFile kAccounts{.database = 5, .file = 7, .tablespace = 1663};
constexpr RelationFile kOrders{.database = 5, .file = 8, .tablespace = 1663};

// PostgreSQL's clock sweep, without rings.
class SimulatedServer {
 public:
  explicit SimulatedServer(std::uint32_t frames) : frames_(frames), passes_(frames) {}

  void use(std::uint32_t file, std::uint32_t block, bool is_write = false) {
    ++counts.references;
    const auto [place, is_absent] = buffers_.try_emplace({file, block}, 0);
    if (is_absent) {
      ++counts.reads;
      place->second = sweep();
      frames_[place->second] = {place->second, {1663, 5, file, 0, block}};
    }
    PolledFrame& frame = frames_[place->second];
    frame.usage = std::min(frame.usage + 1, 5);
    frame.is_dirty = frame.is_dirty || is_write;
  }

  void drop(std::uint32_t file) {
    for (PolledFrame& frame : frames_) {
      if (frame.page.file == file) empty(frame);
    }
  }

  Poll poll(PageSample sample = {}) {
    Poll poll{.seconds = ++seconds_, .tables = tables, .databases = {{5, counts}}};
    for (const PolledFrame& frame : frames_) {
      if (frame.page.file != 0 && sample.has(frame.page.file, frame.page.block))
        poll.frames.push_back(frame);
    }
    return poll;
  }

  [[nodiscard]] double passes() const {
    return std::accumulate(passes_.begin(), passes_.end(), 0.0) /
           static_cast<double>(passes_.size());
  }

  PolledDatabase counts;
  std::map<RelationFile, PolledTable> tables;

 private:
  std::uint32_t sweep() {
    for (;;) {
      const std::uint32_t buffer = std::exchange(hand_, (hand_ + 1) % frames_.size());
      ++passes_[buffer];
      if (frames_[buffer].usage-- > 0) continue;
      empty(frames_[buffer]);
      return buffer;
    }
  }

  void empty(PolledFrame& frame) {
    buffers_.erase({frame.page.file, frame.page.block});
    frame = {};
  }

  std::vector<PolledFrame> frames_;
  std::vector<int> passes_;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> buffers_;
  std::uint32_t hand_ = 0;
  double seconds_ = 0;
};

// A warm server under skewed lookups, which is being polled.
struct PolledServer {
  explicit PolledServer(std::uint32_t step = 1)
      : sample{step},
        frames(kPolledFrames * step),
        server(frames),
        estimator({.version = "", .frames = frames, .scan_ring = 32, .scan_workers = 2}, sample,
                  warm_poll(), [this](const RecordedEvent& event) { events.push_back(event); }) {}

  void work(double turnovers) {
    const auto end = server.counts.reads + static_cast<std::int64_t>(turnovers * frames);
    while (server.counts.reads < end) {
      blocks.push_back(static_cast<std::uint32_t>(6 * frames * std::pow(dice.fraction(), 3)));
      server.use(kAccounts.file, blocks.back());
    }
  }

  Poll warm_poll() {
    work(3);
    blocks.clear();
    return server.poll(sample);
  }

  double poll(bool follows_gap = false) { return estimator.add(server.poll(sample), follows_gap); }

  void record(double turnovers, double between_polls) {
    for (auto left = std::lround(turnovers / between_polls); left != 0; --left) {
      work(between_polls);
      poll();
    }
  }

  // The estimate's reads in a pool of that many times the size, against the true ones.
  [[nodiscard]] double error_at(double factor) const {
    SimulatedServer real(static_cast<std::uint32_t>(frames * factor));
    SimulatedServer model(static_cast<std::uint32_t>(kPolledFrames * factor));
    for (const std::uint32_t block : blocks) real.use(1, block);
    for (const RecordedEvent& event : events) model.use(1, event.page.block);
    return static_cast<double>(model.counts.reads * sample.step) /
               static_cast<double>(real.counts.reads) -
           1;
  }

  [[nodiscard]] JudgedSizes judged() const {
    return judged_sizes(estimator.totals(), frames, sample);
  }

  PageSample sample;
  std::uint32_t frames;
  Random dice{26};
  std::vector<std::uint32_t> blocks;
  std::vector<RecordedEvent> events;
  SimulatedServer server;
  Estimator estimator;
};

TEST(Estimator, FindsHowFarTheHandWent) {
  PolledServer polled;
  for (const double turnovers : {0.0, 0.05, 0.2, 0.4, 0.55}) {
    const double before = polled.server.passes();
    polled.work(turnovers);
    EXPECT_NEAR(polled.poll(), polled.server.passes() - before, 0.05) << turnovers;
  }
}

TEST(Estimator, GivesTheReadsAtHalfAndTwiceTheSize) {
  for (const std::uint32_t step : {1, 4}) {
    for (const double between_polls : {0.1, 0.4}) {
      PolledServer polled(step);
      polled.record(16, between_polls);
      EXPECT_LE(polled.judged().least, polled.frames / 2);
      EXPECT_GE(polled.judged().most, polled.frames * 2);
      for (const double factor : {0.5, 1.0, 2.0})
        EXPECT_NEAR(polled.error_at(factor), 0, 0.05) << step << " " << between_polls;
    }
  }
}

TEST(Estimator, GivesUpOnSmallerPoolsWhenPollsAreTooRare) {
  PolledServer polled;
  polled.record(16, 1.3);
  EXPECT_LT(polled.error_at(0.5), -0.1);
  EXPECT_EQ(polled.judged().least, polled.frames);
  EXPECT_NE(polled.judged().why_no_less.find("--budget"), std::string::npos);
}

TEST(Estimator, AShortRecordingJudgesLittle) {
  PolledServer polled;
  polled.record(0.4, 0.1);
  EXPECT_EQ(polled.judged().least, polled.frames);
  EXPECT_LT(polled.judged().most, polled.frames * 1.1);
}

TEST(Estimator, TheSamePollsGiveTheSameEvents) {
  const auto blocks = [] {
    PolledServer polled;
    polled.record(1, 0.2);
    std::vector<std::uint32_t> all;
    for (const RecordedEvent& event : polled.events) all.push_back(event.page.block);
    return all;
  };
  EXPECT_GT(blocks().size(), kPolledFrames);
  EXPECT_EQ(blocks(), blocks());
}

TEST(Estimator, LeavesOutAResetAndALongGapWithTheirCounts) {
  PolledServer polled;
  polled.work(0.2);
  polled.server.counts.reset = "just now";
  polled.poll();
  polled.work(2);
  polled.poll(true);
  EXPECT_TRUE(polled.events.empty());
  EXPECT_EQ(polled.estimator.totals().intervals_left_out, 2U);

  polled.work(0.125);
  polled.poll(true);
  EXPECT_EQ(polled.estimator.totals().server_reads, kPolledFrames / 8);
  EXPECT_EQ(polled.estimator.totals().loads, kPolledFrames / 8);
  EXPECT_EQ(polled.estimator.totals().seconds, 1);
}

TEST(Estimator, ADroppedTableIsDeletedAndNoSignOfTheHand) {
  PolledServer polled;
  for (std::uint32_t at = 0; at < 4 * 100; ++at) polled.server.use(kOrders.file, at / 4, true);
  polled.poll();
  EXPECT_EQ(polled.estimator.totals().new_pages, 100U);

  polled.events.clear();
  polled.server.drop(kOrders.file);
  EXPECT_EQ(polled.poll(), 0);
  EXPECT_EQ(polled.events.size(), 100U);
  for (const RecordedEvent& event : polled.events) EXPECT_EQ(event.kind.action(), Action::kDelete);
}

TEST(Estimator, ScansComeFromTheCountersHoweverLate) {
  constexpr std::uint32_t kPages = 3000;
  PolledServer polled;
  PolledTable& orders = polled.server.tables[kOrders] = {.pages = kPages, .rows_on_page = 8};
  polled.poll();
  for (const std::int64_t scans : {1, 0, 0, 4}) {
    orders.scanned_rows += scans * 8 * kPages;
    orders.references = orders.reads += scans * kPages;
    polled.poll();
  }
  polled.estimator.finish();
  std::map<std::uint32_t, std::set<std::uint32_t>> rings;
  for (const RecordedEvent& event : polled.events) {
    if (event.ring.id != 0) rings[event.ring.id].insert(event.page.block);
  }
  EXPECT_EQ(rings.size(), 5U);
  for (const auto& ring : rings) EXPECT_EQ(ring.second.size(), kPages);
}

TEST(Estimator, EachProcessOfAParallelScanHasARing) {
  PolledServer polled;
  PolledTable& orders = polled.server.tables[kOrders] = {.pages = 3000, .rows_on_page = 1};
  polled.poll();
  orders.scanned_rows = orders.references = orders.reads = 3000;
  orders.scanners = 3;
  polled.poll();
  std::map<std::uint32_t, int> pages;
  for (const RecordedEvent& event : polled.events) pages[event.ring.id] += 1;
  pages.erase(0);
  EXPECT_EQ(pages, (std::map<std::uint32_t, int>{{1, 1000}, {2, 1000}, {3, 1000}}));
}

TEST(Pace, FollowsTheHandWithinTheBudget) {
  const auto settled = [](double cost, double passes_a_second) {
    Pace pace(0.02);
    double pause = pace.next(cost, 0, 0);
    for (int at = 0; at < 20; ++at) pause = pace.next(cost, pause, pause * passes_a_second);
    return pause;
  };
  EXPECT_NEAR(settled(0.001, 2) * 2, 0.35, 0.01);
  EXPECT_NEAR(0.001 / settled(0.001, 1000), 0.018, 0.002);
  EXPECT_NEAR(0.1 / settled(0.1, 1000), 0.018, 0.002);
  EXPECT_LE(settled(0.001, 0), 0.25);
}

}  // namespace
}  // namespace poolbench::postgres
