// B1 and then T1 are in order of last use, as are B2 and then T2. So each pair is a log with two
// tails, and a page's place tells its list.
#include <array>

#include "replay/kernels/arc_lanes.hpp"

namespace poolbench {
namespace {

// At one size, branches are quicker than lanes.
class ArcLoop : public KernelLoop {
 public:
  explicit ArcLoop(const KernelPlan& plan)
      : frames_(static_cast<Place>(plan.sizes.front())), log1_(plan), log2_(plan) {
    state_.free = frames_;
  }

  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    log1_.make_room(batch.size(), state_.first.marks);
    log2_.make_room(batch.size(), state_.second.marks);
    Place* const places1 = log1_.places();
    Place* const places2 = log2_.places();
    const PageId* const pages = batch.pages.data();
    State now = state_;
    for (std::size_t at = 0, end = batch.size(); at < end; ++at) {
      prefetch_element(places1, index(pages[at + kKernelLookahead]));
      prefetch_element(places2, index(pages[at + kKernelLookahead]));
      Place& place1 = places1[index(pages[at])];
      Place& place2 = places2[index(pages[at])];
      missed[at] = SizeBits{};
      if (now.second.holds(place2)) {
        UseLog::kill(log2_.live(), place2);
      } else if (now.first.holds(place1)) {
        UseLog::kill(log1_.live(), std::exchange(place1, 0));
        --now.t1;
      } else {
        missed[at] = SizeBits{1};
        if (!miss(now, place1, place2)) {
          place1 = now.first.marks[kHead]++;
          continue;
        }
      }
      place2 = now.second.marks[kHead]++;
    }
    state_ = now;
  }

  [[nodiscard]] SizeBits holders(PageId page) const {
    return static_cast<SizeBits>(state_.first.holds(log1_.place_of(page)) ||
                                 state_.second.holds(log2_.place_of(page)));
  }

 private:
  enum Mark { kGhostTail, kResidentTail, kHead };
  struct Pair {
    std::array<Place, 3> marks{UseLog::kFirst, UseLog::kFirst, UseLog::kFirst};
    Place ghosts = 0;

    [[nodiscard]] bool holds(Place place) const { return place >= marks[kResidentTail]; }
    [[nodiscard]] bool remembers(Place place) const { return place >= marks[kGhostTail]; }
    void evict(const UseLog& log) {
      marks[kResidentTail] = log.oldest(marks[kResidentTail]) + 1;
      ++ghosts;
    }
    void trim(const UseLog& log, Place most) {
      for (; ghosts > most; --ghosts) marks[kGhostTail] = log.oldest(marks[kGhostTail]) + 1;
    }
    // Returns how far the ghost's return moves the target p.
    double revive(UseLog& log, Place& place, const Pair& other) {
      UseLog::kill(log.live(), std::exchange(place, 0));
      const Place before = ghosts--;
      return other.ghosts > before ? static_cast<double>(other.ghosts) / before : 1;
    }
  };
  struct State {
    Pair first;
    Pair second;
    Place free = 0;
    Place t1 = 0;
    double p = 0;
  };

  // Makes room for the page, and returns whether it was a ghost.
  bool miss(State& now, Place& place1, Place& place2) {
    const bool in_b1 = now.first.remembers(place1);
    const bool in_b2 = now.second.remembers(place2);
    if (in_b1)
      now.p = std::min<double>(now.p + now.first.revive(log1_, place1, now.second), frames_);
    if (in_b2) now.p = std::max(now.p - now.second.revive(log2_, place2, now.first), 0.0);
    if (now.free != 0) {
      --now.free;
    } else if (now.t1 > now.p || now.t1 == frames_ || (in_b2 && now.t1 == now.p && now.t1 != 0)) {
      now.first.evict(log1_);
      --now.t1;
    } else {
      now.second.evict(log2_);
    }
    now.t1 += in_b1 || in_b2 ? 0 : 1;
    now.first.trim(log1_, frames_ - now.t1);
    now.second.trim(log2_, frames_ - now.first.ghosts);
    return in_b1 || in_b2;
  }

  Place frames_;
  UseLog log1_;
  UseLog log2_;
  State state_;
};

[[maybe_unused]] const bool kArcKernelAdded = add_kernel<ArcLanes, ArcLoop>("arc");

}  // namespace
}  // namespace poolbench
