// Loved pages are a log, in order of last use. Hated ones are a stack, and are evicted from its
// top.
#include <array>

#include "replay/kernels/use_log.hpp"

namespace poolbench {
namespace {

class LoveHateLoop : public KernelLoop {
 public:
  explicit LoveHateLoop(const KernelPlan& plan)
      : loved_(plan),
        free_frames_(plan.sizes.front()),
        stack_(2 * std::size_t{plan.sizes.front()} + 1) {}

  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    loved_.make_room(batch.size(), ends_);
    Place* const places = loved_.places();
    std::uint64_t* const live = loved_.live();
    const PageId* const pages = batch.pages.data();
    const std::span<const EventKind> kinds = batch.kinds;
    auto [tail, head] = ends_;
    for (std::size_t at = 0, end = batch.size(); at < end; ++at) {
      prefetch_element(places, index(pages[at + kKernelLookahead]));
      Place& place = places[index(pages[at])];
      const Place last = place;
      missed[at] = static_cast<SizeBits>(!is_resident(last, tail));
      if (last >= tail) {
        UseLog::kill(live, last);
        place = head++;
        continue;
      }
      if (last < 0) {
        --hated_;
      } else if (hated_ != 0 && free_frames_ == 0) {
        pop_hated(places);
      } else if (free_frames_ == 0) {
        tail = loved_.oldest(tail) + 1;
      } else {
        --free_frames_;
      }
      place =
          kinds.empty() || kinds[at].hint() == Hint::kLove ? head++ : push_hated(pages[at], places);
    }
    ends_ = {tail, head};
  }

  [[nodiscard]] SizeBits holders(PageId page) const {
    return static_cast<SizeBits>(is_resident(loved_.place_of(page), ends_[0]));
  }

 private:
  // A hated page's place is minus its height in the stack. Its other entries there are stale.
  static bool is_resident(Place place, Place tail) {
    return static_cast<std::uint32_t>(place) >= static_cast<std::uint32_t>(tail);
  }

  void pop_hated(Place* places) {
    while (places[index(stack_[height_ - 1])] != -height_) --height_;
    places[index(stack_[--height_])] = 0;
    --hated_;
  }

  Place push_hated(PageId page, Place* places) {
    if (height_ == std::ssize(stack_)) [[unlikely]] {
      places[index(page)] = 0;
      drop_stale(places);
    }
    ++hated_;
    stack_[height_] = page;
    return -++height_;
  }

  void drop_stale(Place* places) {
    const Place before = std::exchange(height_, 0);
    for (Place at = 0; at < before; ++at) {
      Place& place = places[index(stack_[at])];
      if (place != -(at + 1)) continue;
      stack_[height_] = stack_[at];
      place = -++height_;
    }
  }

  UseLog loved_;
  std::array<Place, 2> ends_{UseLog::kFirst, UseLog::kFirst};  // the tail and the head
  std::size_t free_frames_;
  std::size_t hated_ = 0;
  FlatArray<PageId> stack_;
  Place height_ = 0;
};

[[maybe_unused]] const bool kLoveHateKernelAdded = add_kernel<LoveHateLoop>("love-hate");

}  // namespace
}  // namespace poolbench
