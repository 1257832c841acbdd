// A page's key is how long before the end its next use is, so a reference hits if its own time is
// in the set. Pages that are never used again leave first, in order, and need only a count.
#include "replay/kernels/key_set.hpp"

namespace poolbench {
namespace {

class OptLoop : public KernelLoop {
 public:
  // The set has a bit for each reference, so this keeps it within 64 bytes a page.
  static bool accepts(const KernelPlan& plan) {
    return plan.references <= 512 * std::uint64_t{plan.pages} && plan.references < INT32_MAX;
  }

  explicit OptLoop(const KernelPlan& plan)
      : end_(static_cast<std::uint32_t>(plan.references) + 1),
        left_(end_ - 1),
        free_frames_(plan.sizes.front()),
        keys_(plan.pages),
        resident_(end_) {}

  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    constexpr std::size_t kAhead = 24;
    const PageId* const pages = batch.pages.data();
    const std::uint32_t* const next_uses = batch.next_uses.data();
    std::int32_t* const keys = keys_.data();
    const std::uint32_t end = end_;
    std::uint32_t left = left_;
    for (std::size_t at = 0, size = batch.size(); at < size; ++at, --left) {
      prefetch_element(keys, index(pages[at + kKernelLookahead]));
      if (at + kAhead < size) resident_.prefetch(end - next_uses[at + kAhead]);
      const bool is_miss = !resident_.has(left);
      missed[at] = static_cast<SizeBits>(is_miss);
      if (is_miss && free_frames_-- <= 0) evict();
      // A used key stays in the set, where it is above all that are still to come.
      if (next_uses[at] != 0) resident_.insert(end - next_uses[at]);
      keys[index(pages[at])] =
          next_uses[at] != 0 ? static_cast<std::int32_t>(end - next_uses[at]) : -++finished_;
    }
    left_ = left;
  }

  [[nodiscard]] SizeBits holders(PageId page) const {
    const std::int32_t key = keys_[index(page)];
    return static_cast<SizeBits>(key < 0 ? -key > evicted_finished_ : resident_.has(key));
  }

 private:
  void evict() {
    if (evicted_finished_ < finished_) {
      ++evicted_finished_;
    } else {
      resident_.take_lowest();
    }
  }

  std::uint32_t end_;
  std::uint32_t left_;            // the key of the next reference
  std::int64_t free_frames_;      // it goes on falling once the pool is full
  FlatArray<std::int32_t> keys_;  // or minus its number among the finished pages
  KeySet resident_;
  std::int32_t finished_ = 0;
  std::int32_t evicted_finished_ = 0;
};

[[maybe_unused]] const bool kOptKernelAdded = add_kernel<OptLoop>("opt");

}  // namespace
}  // namespace poolbench
