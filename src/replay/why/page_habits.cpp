#include "replay/why/page_habits.hpp"

namespace poolbench {

PageHabits::PageHabits(const Trace& trace, std::uint32_t frames,
                       const Spooled<std::uint32_t>& distances,
                       std::span<const std::uint32_t> ranks)
    : frames_(frames),
      burst_distance_(std::max(frames / 16, 2U)),
      burst_time_(std::max(frames / 2, 16U)),
      numbers_tell_order_(!std::ranges::is_sorted(ranks)),
      habits_(ranks.size(), Habit{}),
      page_at_(ranks.size()) {
  constexpr std::size_t kLeastUnbroken = 16;
  constexpr std::size_t kMostUnbroken = 4096;
  constexpr double kChance = 1e-3;
  for (std::uint32_t page = 0; page < ranks.size(); ++page) {
    habits_[page].rank = ranks[page];
    page_at_[ranks[page]] = PageId{page};
  }
  std::uint64_t far = 0;
  std::uint64_t near = 0;
  std::vector<std::uint32_t> buffer;
  for (std::size_t chunk = 0; chunk < distances.chunks(); ++chunk) {
    for (const std::uint32_t distance : distances.load(chunk, buffer)) {
      far += is_far(distance) ? 1 : 0;
      near += (distance > kTrivialDistance) > is_far(distance) ? 1 : 0;
    }
  }
  far -= trace.unpins + trace.deletes;  // they have no distance
  double chance = 1;
  for (std::size_t length = 1; length <= kMostUnbroken && shortest_unbroken_ == SIZE_MAX;
       ++length) {
    chance *= static_cast<double>(far) / static_cast<double>(far + near);
    if (length >= kLeastUnbroken && chance <= kChance) shortest_unbroken_ = length;
  }
}

}  // namespace poolbench
