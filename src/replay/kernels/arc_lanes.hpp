// ARC at several sizes. A page's place tells its list, as in arc.cpp, and the rest is arithmetic on
// the lists' lengths, with a lane for each size.
#pragma once

#include "replay/kernels/shared_lists.hpp"

namespace poolbench {

class ArcLanes : public KernelLoop {
 public:
  static constexpr std::size_t kMostSizes = kLanes;

  explicit ArcLanes(const KernelPlan& plan) : log_(plan) {
    for (std::size_t size = 0; size < kLanes; ++size) {
      in_use_[size] = size < plan.sizes.size() ? -1 : 0;
      frames_[size] = static_cast<Place>(size < plan.sizes.size() ? plan.sizes[size] : plan.pages);
    }
    lengths_.free = frames_;
  }

  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    const PageId* const pages = batch.pages.data();
    for (std::size_t at = 0;
         (at = run<kIsPortable, false>(pages, at, batch.size(), missed)) < batch.size();) {
      log_.settle<kIsPortable>(log_.places[index(pages[at])]);
      at = run<kIsPortable, true>(pages, at, at + 1, missed);
    }
    log_.finish_batch<kIsPortable>(batch.size());
  }

  [[nodiscard]] SizeBits holders(PageId page) const {
    const Place place = log_.places[index(page)];
    const Lanes tails =
        in_second(log_.lists[place]) ? log_.tails[kResidents2] : log_.tails[kResidents1];
    return static_cast<SizeBits>(bits_of<true>(place >= tails));
  }

 private:
  using Lists = SharedLists::Lists;
  using Reals = double __attribute__((vector_size(32)));
  struct Lengths {
    Lanes free{};
    Lanes t1{};
    Lanes b1{};
    Lanes b2{};
    Lanes most_t1{};  // before a new page takes its frame from T1
  };

  static Lanes in_second(Lists lists) {
    return (static_cast<Place>(lists) & Lanes{16, 32, 64, 128}) > 0;
  }
  static Lanes lesser(Lanes left, Lanes right) { return left < right ? left : right; }

  // Returns where it stopped: at the end, or, unless the tails are known to be exact for it, at a
  // reference that needs them to be. In the arithmetic, a condition that holds is -1.
  template <bool kIsPortable, bool kIsExact>
  std::size_t run(const PageId* pages, std::size_t at, std::size_t end, SizeBits* missed) {
    Place* const places = log_.places.data();
    Lists* const lists = log_.lists.data();
    const SharedLists::AtEnds tails = log_.tails;
    const SharedLists::AtEnds fences = log_.fences;
    auto [ghosts1, residents1, ghosts2, residents2] = log_.rooms;
    auto [free, t1, b1, b2, most_t1] = lengths_;
    const Lanes frames = frames_;
    const Lanes in_use = in_use_;
    Place head = log_.head;
    for (; at < end; ++at) {
      prefetch_element(places, index(pages[at + kKernelLookahead]));
      prefetch_element(lists, places[index(pages[at + kKernelLookahead / 3])]);
      const Place last = places[index(pages[at])];
      const Lanes second = in_second(lists[last]);
      const Lanes is_new = last < (second ? tails[kGhosts2] : tails[kGhosts1]);
      const Lanes is_miss = last < (second ? tails[kResidents2] : tails[kResidents1]);
      const Lanes unsure =
          ((last < (second ? fences[kGhosts2] : fences[kGhosts1])) ^ is_new) |
          ((last < (second ? fences[kResidents2] : fences[kResidents1])) ^ is_miss);
      const Lanes is_overdue = ghosts1 | residents1 | ghosts2 | residents2;
      if (!kIsExact && bits_of<kIsPortable>((unsure | is_overdue) & in_use) != 0) [[unlikely]]
        break;

      const Lanes is_ghost = is_miss ^ is_new;
      Lanes takes_t1 = t1 > most_t1;
      if (bits_of<kIsPortable>(is_ghost) != 0) [[unlikely]] {
        const Lanes is_tie =
            adapt(is_ghost & ~second, is_ghost & second, {free, t1, b1, b2}, most_t1);
        takes_t1 = (t1 > most_t1) | is_tie;
        b1 += is_ghost & ~second;
        b2 += is_ghost & second;
      }
      const Lanes evicts = is_miss & (free == 0);
      takes_t1 &= evicts;
      const Lanes takes_t2 = evicts ^ takes_t1;
      free += is_miss ^ evicts;
      t1 += takes_t1 - is_new + ~(is_miss | second);
      const Lanes whole_b1 = b1 - takes_t1;
      const Lanes whole_b2 = b2 - takes_t2;
      b1 = lesser(whole_b1, frames - t1);
      b2 = lesser(whole_b2, frames - b1);
      ghosts1 += b1 - whole_b1;
      residents1 += takes_t1;
      ghosts2 += b2 - whole_b2;
      residents2 += takes_t2;

      const unsigned first = bits_of<kIsPortable>(is_new);
      lists[last] = Lists{};
      lists[head] = static_cast<Lists>(first | ~first << kLanes);
      places[index(pages[at])] = head++;
      missed[at] = static_cast<SizeBits>(bits_of<kIsPortable>(is_miss));
    }
    log_.head = head;
    log_.rooms = {ghosts1, residents1, ghosts2, residents2};
    lengths_ = {free, t1, b1, b2, most_t1};
    return at;
  }

  // Moves the target p. Returns where T1 is just at it, and so yields to a page from B2.
  Lanes adapt(Lanes in_b1, Lanes in_b2, const Lengths& now, Lanes& most_t1) {
    const Lanes own = in_b1 ? now.b1 : in_b2 ? now.b2 : 1;
    const Lanes other = in_b1 ? now.b2 : now.b1;
    const Lanes rise = (other > own ? other : own) * (in_b2 - in_b1);
    const Reals frames = __builtin_convertvector(frames_, Reals);
    Reals p = p_ + __builtin_convertvector(rise, Reals) / __builtin_convertvector(own, Reals);
    p = p > 0 ? p : 0;
    p_ = p = p < frames ? p : frames;
    most_t1 = lesser(__builtin_convertvector(p, Lanes), frames_ - 1);
    return in_b2 & (now.t1 > 0) &
           __builtin_convertvector(p == __builtin_convertvector(now.t1, Reals), Lanes);
  }

  SharedLists log_;
  Lanes in_use_{};
  Lanes frames_{};  // a lane that is not in use has room for every page
  Lengths lengths_;
  Reals p_{};
};

}  // namespace poolbench
