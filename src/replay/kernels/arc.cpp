// B1 and then T1 are in order of last use, as are B2 and then T2. So each pair is a log.
#include "replay/kernels/two_logs.hpp"

namespace poolbench {
namespace {

class ArcLoop : public TwoLogs<ArcLoop> {
 public:
  static constexpr bool kPromotesOnHit = true;
  using TwoLogs::TwoLogs;

  Drops replace(std::span<const List> notes) {
    const Place frames = frames_;
    Place t1 = first_size_;
    Place b1 = b1_;
    Place b2 = b2_;
    Place most_t1 = std::min(static_cast<Place>(p_), frames - 1);
    std::array<Place, 4> found{};
    for (const List list : notes) {
      bool takes_t1 = t1 > most_t1;
      if (list != List::kNone) {
        ++found[static_cast<std::size_t>(list)];
        --t1;  // this page leaves T1, or does not join it
        if (list == List::kResident1) continue;
        const bool is_in_b1 = list == List::kGhost1;
        const Place own = is_in_b1 ? b1 : b2;
        const Place other = is_in_b1 ? b2 : b1;
        const double step = other > own ? static_cast<double>(other) / own : 1;
        p_ = std::clamp(is_in_b1 ? p_ + step : p_ - step, 0.0, static_cast<double>(frames));
        most_t1 = std::min(static_cast<Place>(p_), frames - 1);
        takes_t1 = t1 >= most_t1 || (!is_in_b1 && t1 + 1 == p_ && t1 >= 0);
        b1 -= is_in_b1;
        b2 -= !is_in_b1;
      }
      t1 += !takes_t1;
      b1 = std::min(b1 + takes_t1, frames - t1);
      b2 = std::min(b2 + !takes_t1, frames - b1);
    }
    const auto [none, in_b1, in_b2, in_t1] = found;
    const auto misses = static_cast<Place>(notes.size()) - in_t1;
    const Place from_t1 = std::exchange(first_size_, t1) - t1 + (misses - in_b1 - in_b2) - in_t1;
    const Place from_t2 = misses - from_t1;
    return {std::exchange(b1_, b1) - b1 + from_t1 - in_b1, from_t1,
            std::exchange(b2_, b2) - b2 + from_t2 - in_b2, from_t2};
  }

 private:
  Place b1_ = 0;
  Place b2_ = 0;
  double p_ = 0;
};

[[maybe_unused]] const bool kArcKernelAdded = add_kernel<ArcLoop>("arc");

}  // namespace
}  // namespace poolbench
