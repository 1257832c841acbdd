// The rule of `advise`, on predictions that are written by hand.
#include <gtest/gtest.h>

#include "answers/advice/sizing.hpp"

namespace poolbench {
namespace {

// For 500, 1,000 (today), 2,000, 3,000 and 4,000 frames.
Sizing predicted(const std::vector<std::uint64_t>& reads) {
  Sizing sizing{.trace = {.references = 1'000'000, .distinct_pages = 4000},
                .page_size = 8192,
                .policy = "lru",
                .today = 1};
  for (const std::uint64_t count : reads) {
    const auto frames = static_cast<std::uint32_t>(1000 * sizing.prediction.sizes.size());
    sizing.prediction.sizes.push_back({std::max(frames, 500U), count, count, count});
  }
  return sizing;
}

std::pair<Course, std::uint32_t> course_for(Sizing sizing) {
  recommend(sizing);
  return {sizing.course, sizing.prediction.sizes[sizing.recommended].frames};
}

TEST(Recommendation, TakesTheSmallestSizeWithFourFifthsOfTheBestSaving) {
  EXPECT_EQ(course_for(predicted({20'000, 10'000, 5990, 5500, 5000})),
            std::pair(Course::kGrow, 2000U));
  EXPECT_EQ(course_for(predicted({20'000, 10'000, 6010, 5500, 5000})),
            std::pair(Course::kGrow, 3000U));
}

TEST(Recommendation, GrowsOnlyForATenthOfTheReads) {
  EXPECT_EQ(course_for(predicted({20'000, 10'000, 9100, 9010, 8990})),
            std::pair(Course::kGrow, 4000U));
  EXPECT_EQ(course_for(predicted({20'000, 10'000, 9100, 9050, 9010})),
            std::pair(Course::kKeep, 1000U));
}

TEST(Recommendation, NamesNoSizeThatMaySaveNothing) {
  Sizing sizing = predicted({20'000, 10'000, 7000, 7000, 7000});
  sizing.prediction.sizes[2].high = 9999;
  EXPECT_EQ(course_for(sizing), std::pair(Course::kGrow, 2000U));
  sizing.prediction.sizes[2].high = 10'000;
  EXPECT_EQ(course_for(sizing), std::pair(Course::kCannotTell, 1000U));
}

TEST(Recommendation, SpendsNoMemoryOnNegligibleReads) {
  EXPECT_EQ(course_for(predicted({5000, 999, 0, 0, 0})), std::pair(Course::kKeep, 1000U));
  EXPECT_EQ(course_for(predicted({5000, 1000, 0, 0, 0})), std::pair(Course::kGrow, 2000U));
}

TEST(Recommendation, OffersLessOnlyIfItsWorstCaseIsTolerable) {
  for (const auto& [high, is_offered] : {std::pair(10'490U, true), std::pair(10'510U, false)}) {
    Sizing sizing = predicted({10'100, 10'000, 9990, 9990, 9990});
    sizing.prediction.sizes[0].high = high;
    recommend(sizing);
    EXPECT_EQ(sizing.reason.find("Less would do too: 500 frames") != std::string::npos, is_offered);
  }
}

TEST(Recommendation, JudgesNoSizeWhoseStartOutweighsTheRecording) {
  Sizing sizing = predicted({20'000, 10'000, 7000, 2000, 1000});
  sizing.prediction.start = Start::kWarm;
  sizing.prediction.sizes[3].unknown_start = sizing.prediction.sizes[4].unknown_start = 2501;
  EXPECT_EQ(course_for(sizing), std::pair(Course::kGrow, 2000U));
  sizing.prediction.sizes[2].unknown_start = 2501;
  EXPECT_EQ(course_for(sizing), std::pair(Course::kRecordLonger, 1000U));
}

TEST(Recommendation, LooksFarOnlyIfNothingNearHelps) {
  EXPECT_EQ(course_for(predicted({20'000, 10'000, 9900, 9800, 9700, 500})),
            std::pair(Course::kGrow, 5000U));
  EXPECT_EQ(course_for(predicted({20'000, 10'000, 8000, 7900, 7800, 500})),
            std::pair(Course::kGrow, 2000U));
}

TEST(Recommendation, WritesTheSettingAsTheEngineDoes) {
  for (const auto& [engine, setting] :
       {std::pair("postgres", "shared_buffers = 16000kB"),
        std::pair("sqlite", "PRAGMA cache_size = 2000"), std::pair("", "2,000 frames")}) {
    Sizing sizing = predicted({20'000, 10'000, 5000, 5000, 5000});
    sizing.facts.engine = engine;
    sizing.policy = sizing.facts.profile().policy;
    recommend(sizing);
    EXPECT_EQ(sizing.setting, setting);
  }
}

}  // namespace
}  // namespace poolbench
