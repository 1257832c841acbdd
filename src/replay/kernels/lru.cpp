// A pool is the newest `frames` live places of one log, so each size is only another tail.
#include <array>

#include "replay/kernels/use_log.hpp"

namespace poolbench {
namespace {

class LruLoop : public KernelLoop {
 public:
  static constexpr std::size_t kMostSizes = kLanes;

  explicit LruLoop(const KernelPlan& plan)
      : log_(plan), sizes_(plan.sizes.size()), delay_(UseLog::delay_for(plan.sizes.front())) {
    for (std::size_t size = 0; size < sizes_; ++size) {
      tails_[size] = head_;
      owed_[size] = -static_cast<Place>(plan.sizes[size]);
    }
  }

  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    make_room(batch.size());
    for (std::size_t at = 0; at < batch.size();) {
      Lanes fences{};
      for (std::size_t size = 0; size < sizes_; ++size) {
        fences[size] = log_.fence(tails_[size], owed_[size] + delay_);
      }
      run<kIsPortable>(batch.pages.data() + at, std::min<std::size_t>(delay_, batch.size() - at),
                       fences, missed + at);
      evict_owed((1U << sizes_) - 1);
      at += delay_;
    }
  }

  [[nodiscard]] SizeBits holders(PageId page) const {
    return static_cast<SizeBits>(bits_of<true>(log_.place_of(page) >= tails_));
  }

 private:
  template <bool kIsPortable>
  void run(const PageId* pages, std::size_t count, Lanes fences, SizeBits* missed) {
    Place* const places = log_.places();
    std::uint64_t* const live = log_.live();
    const Place head = std::exchange(head_, head_ + static_cast<Place>(count));
    Lanes tails = tails_;
    Lanes owed = owed_;
    // No tail looks back, so this one place stands for all before it, which saves cache misses.
    const Place dropped = tails_[sizes_ - 1] - 1;
#pragma GCC unroll 4
    for (std::size_t at = 0; at < count; ++at) {
      prefetch_element(places, index(pages[at + kKernelLookahead]));
      const Place last = std::exchange(places[index(pages[at])], head + static_cast<Place>(at));
      Lanes is_miss = last < tails;
      if (const unsigned unsure = bits_of<kIsPortable>((last < fences) ^ is_miss); unsure != 0)
          [[unlikely]] {
        owed_ = owed;
        evict_owed(unsure);
        tails = tails_;
        owed = owed_;
        is_miss = last < tails;
      }
      UseLog::kill(live, std::max(last, dropped));
      owed -= is_miss;
      missed[at] = static_cast<SizeBits>(bits_of<kIsPortable>(is_miss));
    }
    owed_ = owed;
  }

  void evict_owed(unsigned sizes) {
    for (; sizes != 0; sizes &= sizes - 1) {
      const int size = std::countr_zero(sizes);
      tails_[size] = log_.after(tails_[size], owed_[size]);
      owed_[size] = std::min<Place>(owed_[size], 0);
    }
  }

  void make_room(std::size_t references) {
    std::array<Place, kLanes + 1> marks{};
    for (std::size_t size = 0; size < sizes_; ++size) marks[sizes_ - 1 - size] = tails_[size];
    marks[sizes_] = head_;
    log_.make_room(references, std::span(marks).first(sizes_ + 1));
    for (std::size_t size = 0; size < sizes_; ++size) tails_[size] = marks[sizes_ - 1 - size];
    head_ = marks[sizes_];
  }

  UseLog log_;
  std::size_t sizes_;
  Place delay_;
  Place head_ = UseLog::kFirst;
  Lanes tails_{};
  Lanes owed_{};  // evictions that are put off; negative while frames are free
};

[[maybe_unused]] const bool kLruKernelAdded = add_kernel<LruLoop>("lru");

}  // namespace
}  // namespace poolbench
