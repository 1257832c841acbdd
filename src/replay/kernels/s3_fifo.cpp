// Whether a page is a ghost decides only which queue it joins, so that too waits for its eviction.
#include "replay/kernels/counted_pages.hpp"
#include "replay/kernels/use_log.hpp"

namespace poolbench {
namespace {

class S3FifoLoop : public CountedPages<S3FifoLoop> {
 public:
  explicit S3FifoLoop(const KernelPlan& plan)
      : CountedPages(plan, 0, kMostHits),
        small_share_(std::max<std::uint64_t>(plan.arguments.share("small", frames_), 1)),
        ghost_room_(static_cast<Place>(
            std::min<std::uint64_t>(plan.arguments.share("ghost", frames_), plan.pages))),
        promote_(plan.arguments.integer("promote")),
        small_(frames_),
        main_(frames_),
        ghosts_(plan) {}

  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    ghosts_.make_room(batch.size(), ghost_ends_);
    CountedPages::replay<kIsPortable>(batch, missed);
  }

  void prefetch(PageId page) {
    CountedPages::prefetch(page);
    prefetch_element(ghosts_.places(), index(page));
  }
  void fill(PageId page) { (small_.size() < small_share_ ? small_ : main_).push(page); }
  void spare(unsigned state) {
    small_.victims -= state == promote_ && small_.victims != 0;
    main_.victims -= state == kInSecondQueue + 1 && main_.victims != 0;
  }
  std::size_t watch() {
    if (runs_low(small_)) watch_more(small_, promote_);
    if (runs_low(main_)) watch_more(main_, 1, kWatched | kInSecondQueue);
    return std::min(small_.victims, main_.victims);
  }

  void replace(std::span<const PageId> pages) {
    Place* const places = ghosts_.places();
    for (const PageId page : pages) prefetch_element(places, index(page));
    small_.make_room();
    main_.make_room();
    auto main_share = static_cast<std::ptrdiff_t>(frames_ - small_share_);
    if (pages.size() > std::min(small_.victims, main_.victims)) {  // then it is only one
      main_share = find_victim_in_small() ? PTRDIFF_MAX : 0;
    }
    std::uint64_t* const live = ghosts_.live();
    PageCount* const states = states_.data();
    const unsigned promote = promote_;
    PageId* small_oldest = small_.oldest;
    PageId* small_end = small_.end;
    PageId* main_oldest = main_.oldest;
    PageId* main_end = main_.end;
    auto [tail, head] = ghost_ends_;
    Place room = ghost_room_;
    for (const PageId page : pages) {
      if (main_end - main_oldest > main_share) {
        while (lower(states[index(*main_oldest)]) != 0) *main_end++ = *main_oldest++;
        ++main_oldest;
      } else {
        while (unwatched(states[index(*small_oldest)]) > promote) {
          states[index(*small_oldest)] = PageCount::kZero;
          *main_end++ = *small_oldest++;
        }
        prefetch_element(places, index(small_oldest[16]));
        states[index(*small_oldest)] = PageCount::kAbsent;
        places[index(*small_oldest++)] = head++;
        --room;
      }
      const Place last = std::exchange(places[index(page)], 0);
      *small_end = *main_end = page;
      if (last >= tail) {
        UseLog::kill(live, last);
        ++room;
        ++main_end;
      } else {
        ++small_end;
        if (room < 0) {
          tail = ghosts_.oldest(tail) + 1;
          room = 0;
        }
      }
    }
    const auto from_small = static_cast<std::size_t>(head - ghost_ends_[1]);
    small_.victims -= std::min(small_.victims, from_small);
    main_.victims -= std::min(main_.victims, pages.size() - from_small);
    small_.oldest = small_oldest;
    small_.end = small_end;
    main_.oldest = main_oldest;
    main_.end = main_end;
    ghost_ends_ = {tail, head};
    ghost_room_ = room;
  }

 private:
  static constexpr unsigned kMostHits = 3;

  // Goes as far as it takes to bring the next victim to the front of its queue.
  bool find_victim_in_small() {
    const bool takes_small = main_.size() <= frames_ - small_share_;
    while (takes_small && small_.size() != 0) {
      if (unwatched(states_[index(*small_.oldest)]) <= promote_) return true;
      states_[index(*small_.oldest)] = PageCount::kZero;
      main_.push(*small_.oldest++);
    }
    while (unwatched(states_[index(*main_.oldest)]) != 1) {
      lower(states_[index(*main_.oldest)]);
      main_.push(*main_.oldest++);
    }
    return false;
  }

  std::size_t small_share_;
  Place ghost_room_;
  unsigned promote_;
  PageQueue small_;
  PageQueue main_;
  UseLog ghosts_;
  std::array<Place, 2> ghost_ends_{UseLog::kFirst, UseLog::kFirst};  // the tail and the head
};

[[maybe_unused]] const bool kS3FifoKernelAdded = add_kernel<S3FifoLoop>("s3-fifo");

}  // namespace
}  // namespace poolbench
