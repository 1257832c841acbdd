#include <deque>
#include <functional>
#include <queue>

#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

struct StackEntry {
  std::uint64_t stamp;
  PageId page;

  bool operator>(const StackEntry& other) const { return stamp > other.stamp; }
};

// A priority queue that is quick for entries that come in order, as most do.
class OldestFirst {
 public:
  [[nodiscard]] std::size_t size() const { return in_order_.size() + late_.size(); }

  void push(const StackEntry& entry) {
    if (!in_order_.empty() && in_order_.back() > entry) return late_.push(entry);
    in_order_.push_back(entry);
  }

  StackEntry pop() {
    const bool is_late = !late_.empty() && (in_order_.empty() || in_order_.front() > late_.top());
    const StackEntry oldest = is_late ? late_.top() : in_order_.front();
    is_late ? late_.pop() : in_order_.pop_front();
    return oldest;
  }

 private:
  std::deque<StackEntry> in_order_;
  std::priority_queue<StackEntry, std::vector<StackEntry>, std::greater<>> late_;
};

// The stack holds stamps for each page's last two references, and starts with the earlier stamp
// of an LIR page. A stamp that dies is 0 in its page's record; its entries are dropped later.
class Lirs2 : public Replacer {
 public:
  static Description describe() {
    return {
        .name = "lirs2",
        .summary = "LIRS, judging a page by its last two reuse distances together",
        .source = "Zhong, Zhao and Jiang, SYSTOR 2021",
        .variant =
            "1% of the frames are for HIR pages, and at least 4 if that leaves an LIR frame. An "
            "immediate repeat changes nothing. If every HIR page is pinned, the LIR page lowest on "
            "the stack goes. A page that takes a vacant LIR frame starts afresh",
        .history = "`stack` x frames stamps, and whether each page was ever seen",
        .parameters = {real("stack", 8, 2, kAll, "stamps on the stack, per frame")}};
  }

  explicit Lirs2(const Setup& setup)
      : Replacer(setup),
        lir_limit_(lir_frames(setup.frames.size())),
        stamp_limit_(setup.arguments.real("stack") * setup.frames.size()),
        records_(setup),
        lir_(setup),
        hir_(setup) {}

  void record_hit(const Access& access) {
    if (access.page == previous_page_) return;
    if (!records_[access.page].is_lir) hir_.erase(access.frame);
    reference(access);
  }

  void record_load(const Access& access) {
    Record& record = records_[access.page];
    ghosts_ -= record.last != 0 ? 1 : 0;
    record.frame = access.frame;
    reference(access);
  }

  FrameId evict(const Access& /*incoming*/) {
    FrameId victim = hir_.oldest_unpinned();
    if (victim == kNoFrame) victim = lir_.take_lowest_unpinned();
    Record& record = take_out(victim);
    ghosts_ += record.last != 0 ? 1 : 0;
    record.frame = kNoFrame;
    prune();
    return victim;
  }

  void set_evictable(FrameId frame, bool evictable) {
    hir_.set_evictable(frame, evictable);
    lir_.set_evictable(frame, evictable);
  }

  void remove(FrameId frame) {
    Record& record = take_out(frame);
    strike(record, record.before);
    strike(record, record.last);
    record = {};
    prune();
  }

  [[nodiscard]] std::uint64_t history_size() const { return ghosts_; }
  void prefetch_frame(FrameId frame) const { lir_.prefetch(frame); }
  void prefetch_page(PageId page) const { records_.prefetch(page); }

 private:
  enum class Seen : std::uint8_t { kNever, kOnce, kOften };
  struct alignas(32) Record {
    std::uint64_t before = 0;
    std::uint64_t last = 0;
    FrameId frame = kNoFrame;
    Seen seen = Seen::kNever;
    bool is_lir = false;
  };

  static std::uint64_t lir_frames(std::uint64_t frames) {
    const std::uint64_t hir = std::max<std::uint64_t>(frames / 100, 4);
    return frames > hir ? frames - hir : std::min<std::uint64_t>(frames - 1, 1);
  }

  void reference(const Access& access) {
    previous_page_ = access.page;
    Record& record = records_[access.page];
    const bool takes_vacancy = !record.is_lir && lir_pages_ < lir_limit_;
    const bool qualifies = record.seen == Seen::kOften && record.before != 0;
    if (!record.is_lir && (takes_vacancy || qualifies)) {
      record.is_lir = true;
      ++lir_pages_;
    }
    if (takes_vacancy || record.seen == Seen::kNever) add_stamp(access.page);
    add_stamp(access.page);
    record.seen = record.seen == Seen::kNever ? Seen::kOnce : Seen::kOften;

    if (record.is_lir) {
      lir_.set(access.frame, record.before);
    } else {
      hir_.push(access.frame);
    }
    if (lir_pages_ > lir_limit_) {
      const FrameId lowest = records_[stack_.front().page].frame;
      take_out(lowest);
      hir_.push(lowest);
    }
    prune();
    keep_to_limit();
  }

  void add_stamp(PageId page) {
    Record& record = records_[page];
    strike(record, record.before);
    record.before = std::exchange(record.last, ++newest_stamp_);
    ++live_stamps_;
    stack_.push_back({record.last, page});
    if (!record.is_lir) expose(stack_.back());
  }

  // Removes the frame from the LIR ranking or the HIR queue. An LIR page turns HIR.
  Record& take_out(FrameId frame) {
    const PageId page = frames().page(frame);
    Record& record = records_[page];
    if (std::exchange(record.is_lir, false)) {
      lir_.erase(frame);
      --lir_pages_;
      if (record.before != stack_.front().stamp) expose({record.before, page});
      expose({record.last, page});
    } else {
      hir_.erase(frame);
    }
    return record;
  }

  // Does nothing unless the stamp is a live one of that record.
  void strike(Record& record, std::uint64_t stamp) {
    if (stamp == 0 || (stamp != record.before && stamp != record.last)) return;
    (stamp == record.before ? record.before : record.last) = 0;
    --live_stamps_;
    if (record.last == 0 && record.frame == kNoFrame) --ghosts_;
  }

  void prune() {
    for (; !stack_.empty(); stack_.pop_front()) {
      Record& record = records_[stack_.front().page];
      if (record.is_lir && record.before == stack_.front().stamp) return;
      strike(record, stack_.front().stamp);
    }
  }

  // Lets keep_to_limit() find a stamp of an HIR page.
  void expose(const StackEntry& entry) {
    if (stamp_limit_ != kAll) exposed_.push(entry);
  }

  void keep_to_limit() {
    while (static_cast<double>(live_stamps_) > stamp_limit_) {
      const auto [stamp, page] = exposed_.pop();
      if (!records_[page].is_lir) strike(records_[page], stamp);
    }
    constexpr std::size_t kEntriesForEachStamp = 4;
    if (stack_.size() + exposed_.size() > kEntriesForEachStamp * live_stamps_) drop_dead_entries();
  }

  [[gnu::noinline]] void drop_dead_entries() {
    constexpr std::size_t kLookahead = 24;
    exposed_ = {};
    auto kept = stack_.begin();
    auto ahead = kept + std::min(kLookahead, stack_.size());
    for (const StackEntry entry : stack_) {
      if (ahead != stack_.end()) records_.prefetch(ahead++->page);
      const Record& record = records_[entry.page];
      if (entry.stamp != record.before && entry.stamp != record.last) continue;
      *kept++ = entry;
      if (!record.is_lir) expose(entry);
    }
    stack_.erase(kept, stack_.end());
  }

  std::uint64_t lir_limit_;
  double stamp_limit_;
  PageArray<Record> records_;
  Ranking<std::uint64_t> lir_;  // by the earlier stamp; asked only when every HIR page is pinned
  FrameQueues<> hir_;
  std::deque<StackEntry> stack_;
  OldestFirst exposed_;
  std::uint64_t newest_stamp_ = 0;
  std::uint64_t live_stamps_ = 0;
  std::uint64_t lir_pages_ = 0;
  std::uint64_t ghosts_ = 0;  // evicted pages with a live stamp
  PageId previous_page_ = kNoPage;
};

POOLBENCH_POLICY(Lirs2);

}  // namespace
}  // namespace poolbench
