// With K = 2, a page's key is the time of its only use, or else, above all those, of its second
// last.
#include "replay/kernels/key_set.hpp"

namespace poolbench {
namespace {

class LruTwoLoop : public KernelLoop {
 public:
  static bool accepts(const KernelPlan& plan) {
    return plan.arguments.integer("k") == 2 && plan.arguments.integer("crp") == 0 &&
           plan.arguments.integer("retain") >= plan.references;
  }

  explicit LruTwoLoop(const KernelPlan& plan)
      : period_(plan.compaction_period),
        span_(2 * plan.pages + period_ + kLongestKernelBatch + 1),
        free_frames_(plan.sizes.front()),
        records_(plan.pages),
        resident_(2 * std::size_t{span_}) {}

  template <bool kIsPortable>
  void replay(const Batch& batch, SizeBits* missed) {
    if (now_ > 2 * records_.size() + period_) compact();
    Record* const records = records_.data();
    const PageId* const pages = batch.pages.data();
    const std::uint32_t span = span_;
    std::uint32_t now = now_;
    for (std::size_t at = 0, end = batch.size(); at < end; ++at, ++now) {
      prefetch_element(records, index(pages[at + kKernelLookahead]));
      resident_.prefetch(records[index(pages[at + kKernelLookahead / 3])].key);
      Record& record = records[index(pages[at])];
      const bool is_miss = !resident_.has(record.key);
      missed[at] = static_cast<SizeBits>(is_miss);
      resident_.erase(record.key);
      if (is_miss && free_frames_-- <= 0) resident_.take_lowest();
      record = {now, record.last != 0 ? span + record.last : now};
      resident_.insert(record.key);
    }
    now_ = now;
  }

  [[nodiscard]] SizeBits holders(PageId page) const {
    return static_cast<SizeBits>(resident_.has(records_[index(page)].key));
  }

 private:
  struct Record {
    std::uint32_t last = 0;  // 0 before its first use
    std::uint32_t key = 0;
  };

  // Replaces each time that is still in a record by its rank among those.
  void compact() {
    const auto time_of = [this](std::uint32_t key) { return key >= span_ ? key - span_ : key; };
    FlatArray<std::uint64_t> used(span_ / 64 + 1);
    const auto bit = [](std::uint32_t time) { return std::uint64_t{1} << (time % 64); };
    used[0] = 1;
    for (const Record& record : records_) {
      for (const std::uint32_t time : {record.last, time_of(record.key)})
        used[time / 64] |= bit(time);
    }
    FlatArray<std::uint32_t> before(used.size());
    now_ = 0;
    for (std::size_t word = 0; word < used.size(); ++word) {
      before[word] = std::exchange(now_, now_ + std::popcount(used[word]));
    }
    const auto rank = [&](std::uint32_t time) {
      return before[time / 64] + std::popcount(used[time / 64] & (bit(time) - 1));
    };
    KeySet resident(2 * std::size_t{span_});
    for (Record& record : records_) {
      const std::uint32_t key =
          std::exchange(record.key, record.key - time_of(record.key) + rank(time_of(record.key)));
      record.last = rank(record.last);
      if (resident_.has(key)) resident.insert(record.key);
    }
    resident_ = std::move(resident);
  }

  std::uint32_t period_;
  std::uint32_t span_;        // above every time
  std::int64_t free_frames_;  // it goes on falling once the pool is full
  FlatArray<Record> records_;
  KeySet resident_;
  std::uint32_t now_ = 1;
};

[[maybe_unused]] const bool kLruKKernelAdded = add_kernel<LruTwoLoop>("lru-k");

}  // namespace
}  // namespace poolbench
