#include "os/made_ahead.hpp"

#include <gtest/gtest.h>

#include <future>
#include <stdexcept>

namespace poolbench {
namespace {

TEST(MadeAhead, GivesEveryItemBeforeAFailure) {
  for (const int taken_alone : {0, 5, 50}) {
    int made = 0;
    MadeAhead<int> numbers([&](int& number) {
      if (made == 50) throw std::range_error("no more");
      number = made++;
      return true;
    });
    int number = -1;
    for (int taken = 0; taken < 50; ++taken) {
      if (taken == taken_alone) numbers.run_ahead();
      numbers.next(number);
      ASSERT_EQ(number, taken);
    }
    EXPECT_THROW(numbers.next(number), std::range_error);
  }
}

TEST(MadeAhead, StopsWhenItsItemsAreNoLongerWanted) {
  int made = 0;
  {
    MadeAhead<int> endless([&](int& /*number*/) { return ++made != 0; });
    endless.run_ahead();
    int number = 0;
    endless.next(number);
  }
  EXPECT_GE(made, 1);
  EXPECT_LT(made, 10);
}

TEST(AnotherCore, LeavesBothThreadsFreeToRunAnywhere) {
  const std::uint32_t cores = usable_cores();
  std::promise<void> moved;
  std::uint32_t seen = 0;
  std::jthread thread = try_on_another_core([&] {
    moved.get_future().wait();
    seen = usable_cores();
  });
  moved.set_value();
  thread = {};
  EXPECT_EQ(seen, cores > 1 ? cores : 0);
  // These may end before they are moved.
  for (int round = 0; round < 200; ++round) try_on_another_core([] {});
  EXPECT_EQ(usable_cores(), cores);
}

}  // namespace
}  // namespace poolbench
