// A page stays until `frames` more misses have come, so it needs only the count at which it leaves.
#include <optional>

#include "replay/kernels/kernel.hpp"

namespace poolbench {
namespace {

// Count is a number for one size, or Lanes for several.
template <class Count>
class FifoStays {
 public:
  FifoStays(const KernelPlan& plan, Count frames)
      : last_stay_(plan.pages), frames_(frames), period_(plan.compaction_period) {}

  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    if ((since_rebase_ += batch.size()) > period_) rebase();
    Count* const last_stay = last_stay_.data();
    const PageId* const pages = batch.pages.data();
    const Count frames = frames_;
    Count misses = misses_;
#pragma GCC unroll 4
    for (std::size_t at = 0, end = batch.size(); at < end; ++at) {
      prefetch_element(last_stay, index(pages[at + kKernelLookahead]));
      Count& last = last_stay[index(pages[at])];
      const auto is_miss = last < misses;
      if constexpr (std::is_same_v<Count, Lanes>) {
        last = is_miss ? misses + frames : last;
        misses -= is_miss;
        missed[at] = static_cast<SizeBits>(bits_of<kIsPortable>(is_miss));
      } else {
        const Count renewed = misses + frames;
        misses += is_miss;
        missed[at] = static_cast<SizeBits>(is_miss);
        last = std::max(last, renewed & -static_cast<Count>(is_miss));
      }
    }
    misses_ = misses;
  }

  [[nodiscard]] auto holds(PageId page) const { return last_stay_[index(page)] >= misses_; }

 private:
  // Counts from 1 again, so that nothing overflows.
  void rebase() {
    for (Count& last : last_stay_) last = last >= misses_ ? last - misses_ + 1 : Count{};
    misses_ = Count{} + 1;
    since_rebase_ = 0;
  }

  FlatArray<Count> last_stay_;  // the last value of misses_ at which the page is resident
  Count frames_;
  Count misses_ = Count{} + 1;
  std::uint64_t period_;
  std::uint64_t since_rebase_ = 0;
};

class FifoLoop : public KernelLoop {
 public:
  static constexpr std::size_t kMostSizes = kLanes;

  explicit FifoLoop(const KernelPlan& plan) {
    Lanes frames{};
    for (std::size_t at = 0; at < plan.sizes.size(); ++at)
      frames[at] = static_cast<std::int32_t>(plan.sizes[at]);
    if (plan.sizes.size() == 1) {
      one_.emplace(plan, plan.sizes.front());
    } else {
      several_.emplace(plan, frames);
    }
  }

  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    one_ ? one_->replay<kIsPortable>(batch, missed) : several_->replay<kIsPortable>(batch, missed);
  }
  [[nodiscard]] SizeBits holders(PageId page) const {
    return static_cast<SizeBits>(one_ ? one_->holds(page) : bits_of<true>(several_->holds(page)));
  }

 private:
  std::optional<FifoStays<std::uint32_t>> one_;  // in a quarter of the memory
  std::optional<FifoStays<Lanes>> several_;
};

[[maybe_unused]] const bool kFifoKernelAdded = add_kernel<FifoLoop>("fifo");

}  // namespace
}  // namespace poolbench
