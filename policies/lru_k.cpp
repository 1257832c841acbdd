#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

// Frames are ranked by kInPeriod, then kHasK, then the oldest recorded reference, then LAST.
class LruK : public RankedReplacer<KeyPair> {
 public:
  static Description describe() {
    return {
        .name = "lru-k",
        .summary = "Evicts the page whose K-th most recent reference is oldest",
        .source = "O'Neil, O'Neil and Weikum, SIGMOD 1993",
        .variant =
            "Time counts references. Pages with under K references go first, earliest "
            "first; one inside its correlated period goes only when no other can",
        .history = "K + 1 times for each distinct page",
        .parameters = {
            integer("k", 2, 1, 256, "references remembered for each page"),
            integer("crp", 0, 0, kLargestCount,
                    "correlated reference period: a repeat this soon is no new reference",
                    Unit::kCount),
            integer("retain", kAll, 0, kAll,
                    "references for which an evicted page's history lasts; 0 is the BusTub variant",
                    Unit::kCount)}};
  }

  explicit LruK(const Setup& setup)
      : RankedReplacer(setup),
        k_(setup.arguments.integer("k")),
        crp_(setup.arguments.integer("crp")),
        retain_(setup.arguments.integer("retain")),
        records_(setup.expected_pages * (k_ + 1)),
        correlated_(setup) {}

  void record_load(const Access& access) {
    if (index(access.page) * (k_ + 1) >= records_.size()) [[unlikely]] {
      records_.resize((index(access.page) + std::size_t{1}) * (k_ + 1));
    }
    const Record record = record_of(access.page);
    remembered_ -= record[kLast] != 0 && retain_ != 0 ? 1 : 0;
    if (access.time - record[kLast] > retain_ || retain_ == 0) clear(record);
    push(record, access.time, 0);
    begin_period(access.frame, record);
  }

  void record_hit(const Access& access) {
    const Record record = record_of(access.page);
    if (access.time - record[kLast] > crp_) {
      push(record, access.time, record[kLast] - record[1]);
    } else {
      record[kLast] = access.time;
    }
    leave_period(access.frame);
    begin_period(access.frame, record);
    end_periods(access.time);
  }

  FrameId evict(const Access& incoming) {
    end_periods(incoming.time);
    const FrameId victim = ranking_.take_lowest_unpinned();
    leave_period(victim);
    remembered_ += retain_ != 0 ? 1 : 0;
    return victim;
  }

  void remove(FrameId frame) {
    leave_period(frame);
    ranking_.erase(frame);
    clear(record_of(frames().page(frame)));
  }

  [[nodiscard]] std::uint64_t history_size() const { return remembered_; }
  [[nodiscard]] std::string explain_state() const {
    return "history=" + list_text(frames().size(), [this](std::uint32_t frame) {
             const PageId page = frames().page(FrameId{frame});
             if (page == kNoPage) return std::string("-");
             std::string text = page_text(page);
             const std::uint64_t* record = &records_[index(page) * (k_ + 1)];
             for (std::size_t i = 1; i <= k_ && record[i] != 0; ++i)
               text += (i == 1 ? "@" : ",") + std::to_string(record[i]);
             return text;
           });
  }
  void prefetch_page(PageId page) const {
    prefetch_element(records_, index(page) * (k_ + 1));
    prefetch_element(records_, index(page) * (k_ + 1) + k_);
  }

 private:
  // LAST, then HIST[1] to HIST[K] as in the paper. 0 is an empty entry.
  using Record = std::span<std::uint64_t>;
  static constexpr std::size_t kLast = 0;
  static constexpr std::uint64_t kInPeriod = std::uint64_t{1} << 63U;
  static constexpr std::uint64_t kHasK = std::uint64_t{1} << 62U;

  Record record_of(PageId page) { return {&records_[index(page) * (k_ + 1)], k_ + 1}; }
  static void clear(Record record) { std::fill(record.begin(), record.end(), 0); }

  // A run of correlated references counts as one instant, so older ones move up by its length.
  static void push(Record record, std::uint64_t time, std::uint64_t run_length) {
    for (std::size_t i = record.size() - 1; i > 1; --i) {
      record[i] = record[i - 1] + (record[i - 1] != 0 ? run_length : 0);
    }
    record[1] = record[kLast] = time;
  }

  [[gnu::always_inline]] void begin_period(FrameId frame, Record record) {
    std::size_t oldest = k_;
    while (oldest > 1 && record[oldest] == 0) --oldest;
    const std::uint64_t flags = (crp_ != 0 ? kInPeriod : 0) | (oldest == k_ ? kHasK : 0);
    ranking_.set(frame, {flags | record[oldest], record[kLast]});
    if (crp_ != 0) correlated_.push(frame);
  }

  void leave_period(FrameId frame) {
    if (crp_ != 0 && (ranking_.key(frame).first & kInPeriod) != 0) correlated_.erase(frame);
  }

  void end_periods(std::uint64_t now) {
    while (correlated_.size() != 0 && now - ranking_.key(correlated_.oldest()).second > crp_) {
      const FrameId frame = correlated_.take(correlated_.oldest());
      ranking_.set(frame, {ranking_.key(frame).first & ~kInPeriod, ranking_.key(frame).second});
    }
  }

  std::size_t k_;
  std::uint64_t crp_;
  std::uint64_t retain_;
  FlatArray<std::uint64_t> records_;  // of every page, resident or not
  FrameQueues<> correlated_;          // frames ranked as inside their period, by LAST
  std::uint64_t remembered_ = 0;
};

POOLBENCH_POLICY(LruK);

}  // namespace
}  // namespace poolbench
