// Two lists for each of four sizes, all in order of last use, and so all in one log.
#pragma once

#include <array>
#include <cstring>

#include "replay/kernels/use_log.hpp"

namespace poolbench {

enum ListEnd { kGhosts1, kResidents1, kGhosts2, kResidents2, kEnds };

/// Each place has a byte, with a bit for every list that its page is in. A list has two tails: its
/// ghosts', and its residents'. As in UseLog, drops are put off while they stay short of a fence.
class SharedLists {
 public:
  /// Bit `size` is the first list's, and bit 4 + `size` the second's. 0 is a dead place.
  enum class Lists : std::uint8_t {};
  using AtEnds = std::array<Lanes, kEnds>;

  explicit SharedLists(const KernelPlan& plan)
      : places(plan.pages),
        lists(std::min<std::uint64_t>(plan.pages + plan.compaction_period, plan.references) +
              kLongestKernelBatch + 128),
        period_(plan.compaction_period) {
    tails.fill(Lanes{} + head);
    for (std::size_t size = 0; size < kLanes; ++size) {
      zones_[size] = UseLog::delay_for(plan.sizes[std::min(size, plan.sizes.size() - 1)]) / 2;
    }
    renew_all<true>();
  }

  /// Makes exact each tail that has the place before its fence, since the place is about to die;
  /// and each that has run out of room.
  template <bool kIsPortable>
  void settle(Place place) {
    for (unsigned end = 0; end < kEnds; ++end) {
      for (unsigned sizes = bits_of<kIsPortable>(rooms[end] < 0); sizes != 0; sizes &= sizes - 1) {
        renew<kIsPortable>(end, std::countr_zero(sizes));
      }
      unsigned sizes = static_cast<unsigned>(lists[place]) >> (end / 2 * kLanes) &
                       bits_of<kIsPortable>((place >= tails[end]) & (place < fences[end]));
      for (; sizes != 0; sizes &= sizes - 1) {
        const int size = std::countr_zero(sizes);
        drop_owed<kIsPortable>(end, size);
        if (place >= tails[end][size]) whole_rooms_[end][size] = rooms[end][size] -= 1;
      }
    }
  }

  /// Call it after each batch. It leaves every tail exact, and now and then closes the log's gaps.
  template <bool kIsPortable>
  void finish_batch(std::size_t references) {
    for (unsigned at = 0; at < kEnds * kLanes; ++at)
      drop_owed<kIsPortable>(at / kLanes, at % kLanes);
    if ((since_compaction_ += references) < period_) return;
    compact<kIsPortable>();
    renew_all<kIsPortable>();
    since_compaction_ = 0;
  }

  FlatArray<Place> places;  ///< of each page
  FlatArray<Lists> lists;   ///< of each place
  Place head = 1;
  AtEnds tails{};
  AtEnds fences{};
  AtEnds rooms{};  ///< the drops that may still be put off; the caller takes one off for each

 private:
  // A bit for each of a word's places whose byte has one of those bits.
  template <bool kIsPortable>
  [[nodiscard]] std::uint64_t places_with(unsigned bits, std::size_t word) const {
    std::uint64_t found = 0;
#ifdef __x86_64__
    using Bytes = char __attribute__((vector_size(16)));
    if constexpr (!kIsPortable) {
#pragma GCC unroll 4
      for (unsigned at = 0; at < 64; at += sizeof(Bytes)) {
        Bytes bytes;
        std::memcpy(&bytes, &lists[word * 64 + at], sizeof bytes);
        const std::uint64_t without =
            __builtin_ia32_pmovmskb128((bytes & static_cast<char>(bits)) == 0);
        found |= without << at;
      }
      return ~found;
    }
#endif
    for (unsigned at = 0; at < 64; ++at) {
      found |= std::uint64_t{(static_cast<unsigned>(lists[word * 64 + at]) & bits) != 0} << at;
    }
    return found;
  }
  static unsigned list_bit(unsigned end, unsigned size) { return 1U << (end / 2 * kLanes + size); }

  template <bool kIsPortable>
  void drop_owed(unsigned end, unsigned size) {
    tails[end][size] = tail_after(
        tails[end][size], whole_rooms_[end][size] - rooms[end][size],
        [&](std::size_t word) { return places_with<kIsPortable>(list_bit(end, size), word); });
    whole_rooms_[end][size] = rooms[end][size];
  }

  // A list that is too short for a fence goes without, for long enough to pay for the search.
  template <bool kIsPortable>
  void renew(unsigned end, unsigned size) {
    drop_owed<kIsPortable>(end, size);
    const Place tail = tails[end][size];
    std::size_t word = word_of(tail);
    Place room = 0;
    for (std::uint64_t mask = ~(bit_of(tail) - 1); room < zones_[size] && word < word_of(head);) {
      room += std::popcount(places_with<kIsPortable>(list_bit(end, size), word++) &
                            std::exchange(mask, UINT64_MAX));
    }
    const bool is_short = room < zones_[size];
    fences[end][size] = is_short ? UseLog::kNoFence : static_cast<Place>(word * 64);
    whole_rooms_[end][size] = rooms[end][size] =
        is_short ? zones_[size] + (head - tail) / 32 : room;
  }
  template <bool kIsPortable>
  void renew_all() {
    for (unsigned at = 0; at < kEnds * kLanes; ++at) renew<kIsPortable>(at / kLanes, at % kLanes);
  }

  template <bool kIsPortable>
  void compact() {
    FlatArray<std::uint64_t> live(word_of(head) + 1);
    FlatArray<Place> starts(live.size());  // the new place of each word's first live one
    const Place old_head = std::exchange(head, 1);
    for (std::size_t word = 0; word < live.size(); ++word) {
      starts[word] = head;
      live[word] = places_with<kIsPortable>(UINT8_MAX, word);
      for (std::uint64_t bits = live[word]; bits != 0; bits &= bits - 1) {
        lists[head++] = lists[word * 64 + std::countr_zero(bits)];
      }
    }
    std::fill(&lists[head], &lists[old_head], Lists{});
    const auto moved = [&](Place place) {
      return starts[word_of(place)] + std::popcount(live[word_of(place)] & (bit_of(place) - 1));
    };
    for (Place& place : places) place = moved(place) & -static_cast<Place>(place != 0);
    for (Lanes& tail : tails) {
      for (std::size_t size = 0; size < kLanes; ++size) tail[size] = moved(tail[size]);
    }
  }

  std::uint32_t period_;
  std::uint64_t since_compaction_ = 0;
  Lanes zones_{};         // the room that a new fence leaves, at least
  AtEnds whole_rooms_{};  // as they were when the tails were last exact
};

}  // namespace poolbench
