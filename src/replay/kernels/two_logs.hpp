// The loop of a policy that keeps new pages in one log, and pages that came back in another.
#pragma once

#include <array>

#include "replay/kernels/use_log.hpp"

namespace poolbench {

/// Each log has ghosts, and after them residents. The loop only notes where each page was found,
/// and the lists' sizes are then a matter of arithmetic on the notes.
///
/// Policy has replace(notes), which does that arithmetic for a full pool; and kPromotesOnHit.
/// Without that, a hit in the first log changes nothing and is not noted, and the second log has no
/// ghosts.
template <class Policy>
class TwoLogs : public KernelLoop {
 public:
  explicit TwoLogs(const KernelPlan& plan)
      : frames_(static_cast<Place>(plan.sizes.front())),
        logs_(plan, 2),
        delay_(UseLogs::delay_for(plan.sizes.front())) {
    for (std::size_t at = 0; at < marks_.size(); ++at) marks_[at] = logs_.first(at / kMarks);
  }

  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    logs_.make_room(batch.size(), marks_);
    for (std::size_t at = 0; at < batch.size();) {
      set_fences();
      for (std::size_t end = std::min(at + delay_, batch.size()); at < end;) {
        at = run<kIsPortable>(batch.pages.data(), at, end, missed);
        if (at == end) break;
        // Once all before it is settled, the tails are exact. It may both move a tail and shorten
        // the way to a fence.
        take(batch.pages[at], missed[at]);
        ++at;
        --end;
      }
    }
  }

  [[nodiscard]] SizeBits holders(PageId page) const {
    return static_cast<SizeBits>(!is_miss(list_of(logs_.place_of(page))));
  }

 protected:
  /// Where a reference finds its page. In this order, each test in the loop is one instruction.
  enum class List : std::uint8_t { kNone, kGhost1, kGhost2, kResident1, kResident2, kUnsure };
  /// How many pages left each list: the first log's ghosts and residents, and then the second's.
  using Drops = std::array<Place, 4>;

  const Place frames_;
  Place first_size_ = 0;  ///< the residents of the first log

 private:
  enum Mark { kGhostTail, kResidentTail, kHead, kMarks };
  static bool is_miss(List list) { return list < List::kResident1; }
  static bool stays(List list) { return !Policy::kPromotesOnHit && list == List::kResident1; }
  static bool is_noted(List list) {
    return list < (Policy::kPromotesOnHit ? List::kResident2 : List::kResident1);
  }

  // A mask for each list. Given a comparison instead, GCC would branch.
  static constexpr std::array<Place, 5> kMovesUnpromoted{-1, -1, -1, 0, -1};

  // By the log, and then by which of its bounds a place is before: the ghosts' tail and fence, and
  // the residents'.
  static constexpr auto kLists = [] {
    std::array<List, 32> lists{};
    lists.fill(List::kUnsure);
    lists[0b0'1111] = lists[0b1'1111] = List::kNone;
    lists[0b0'1100] = List::kGhost1;
    lists[0b0'0000] = List::kResident1;
    lists[0b1'1100] = List::kGhost2;
    lists[0b1'0000] = List::kResident2;
    return lists;
  }();

  [[nodiscard]] List list_of(Place place) const {
    const bool is_second = place >= logs_.first(1);
    const Place* const marks = &marks_[is_second ? kMarks : 0];
    if (place < marks[kGhostTail]) return List::kNone;
    if (place < marks[kResidentTail]) return is_second ? List::kGhost2 : List::kGhost1;
    return is_second ? List::kResident2 : List::kResident1;
  }

  void set_fences() {
    for (unsigned log = 0; log < 2; ++log) {
      const Place ghosts = marks_[log * kMarks + kGhostTail];
      const Place residents = marks_[log * kMarks + kResidentTail];
      const Place ghost_fence = logs_.fence(ghosts, delay_ + 1);
      const Place resident_fence = std::max(ghost_fence, logs_.fence(residents, delay_ + 1));
      bounds_[log] = Lanes{ghosts, std::min(ghost_fence, residents), residents, resident_fence};
    }
  }

  // Returns where it stopped: at the end, or at a page that lies between a tail and its fence.
  template <bool kIsPortable>
  std::size_t run(const PageId* pages, std::size_t at, std::size_t end, SizeBits* missed) {
    Place* const places = logs_.places();
    std::uint64_t* const live = logs_.live();
    const Place second = logs_.first(1);
    Place head1 = marks_[kHead];
    Place head2 = marks_[kMarks + kHead];
    List* note = notes_.data();
    for (; at < end; ++at) {
      prefetch_element(places, index(pages[at + kKernelLookahead]));
      Place& place = places[index(pages[at])];
      const Place last = place;
      const std::size_t log = last >= second ? 1 : 0;
      const List list = kLists[16 * log + bits_of<kIsPortable>(last < bounds_[log])];
      if (list == List::kUnsure) break;
      const bool is_new = list < List::kGhost1;
      const Place moves =
          Policy::kPromotesOnHit ? -1 : kMovesUnpromoted[static_cast<std::size_t>(list)];
      UseLogs::kill(live, last & moves);
      place = (last & ~moves) | ((toss_up(is_new) ? head1 : head2) & moves);
      head1 += is_new;
      head2 -= moves + is_new;
      missed[at] = static_cast<SizeBits>(is_miss(list));
      *note = list;
      note += is_noted(list);
    }
    marks_[kHead] = head1;
    marks_[kMarks + kHead] = head2;
    settle({notes_.data(), note});
    return at;
  }

  void take(PageId page, SizeBits& missed) {
    Place& place = logs_.places()[index(page)];
    const List list = list_of(place);
    missed = static_cast<SizeBits>(is_miss(list));
    if (stays(list)) return;
    UseLogs::kill(logs_.live(), place);
    place = marks_[list == List::kNone ? kHead : kMarks + kHead]++;
    if (is_noted(list)) settle({&list, 1});
  }

  void settle(std::span<const List> notes) {
    for (; used_ < frames_ && !notes.empty(); notes = notes.subspan(1)) {
      used_ += is_miss(notes.front());
      first_size_ += is_miss(notes.front()) ? 1 : -1;
    }
    if (notes.empty()) return;
    const Drops drops = static_cast<Policy&>(*this).replace(notes);
    for (std::size_t at = 0; at < drops.size(); ++at) {
      Place& tail = marks_[at / 2 * kMarks + at % 2];
      tail = logs_.after(tail, drops[at]);
    }
    if (!Policy::kPromotesOnHit) marks_[kMarks + kGhostTail] = marks_[kMarks + kResidentTail];
  }

  UseLogs logs_;
  Place delay_;
  std::array<Place, 2 * std::size_t{kMarks}> marks_{};
  std::array<Lanes, 2> bounds_{};
  std::array<List, UseLogs::kLongestDelay + 1> notes_{};
  Place used_ = 0;
};

}  // namespace poolbench
