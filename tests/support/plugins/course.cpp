// The example's FIFO behind each form of a course's interface. Those named "spy" print their calls.
#include "poolbench/course.hpp"

#include <algorithm>
#include <cstdio>
#include <map>
#include <mutex>
#include <tuple>
#include <vector>

#include "../../../policies/examples/fifo_replacer.hpp"

namespace {

class Course {
 public:
  explicit Course(std::size_t frames) : fifo_(frames) {}

 protected:
  template <class Id>
  bool take(Id& frame) {
    const std::optional<int> victim = fifo_.Evict();
    if (victim) frame = static_cast<Id>(*victim);
    return victim.has_value();
  }
  void pin(int frame) {
    fifo_.RecordAccess(frame);
    fifo_.SetEvictable(frame, false);
  }

  FifoReplacer fifo_;
  std::mutex latch_;  // so that it can be neither copied nor moved, like BusTub's
};

struct Recording : Course {
  using Course::Course;
  void SetEvictable(int frame, bool evictable) { fifo_.SetEvictable(frame, evictable); }
  void Remove(int frame) { fifo_.Remove(frame); }
};

struct OutParameter : Recording {
  OutParameter(std::size_t frames, std::size_t /*k*/) : Recording(frames) {}
  bool Evict(std::int32_t* frame) { return take(*frame); }
  void RecordAccess(std::int32_t frame) { fifo_.RecordAccess(frame); }
};

struct WideReference : Recording {
  using Recording::Recording;
  bool Evict(std::size_t& frame) { return take(frame); }
  // A number with a default must not be taken for a page id.
  void RecordAccess(std::size_t frame, int weight = 1) {
    if (weight == 1) fifo_.RecordAccess(static_cast<int>(frame));
  }
};

struct PlainNumber : Recording {
  PlainNumber() : Recording(1000) {}
  int Evict() { return fifo_.Evict().value_or(-1); }
  void RecordAccess(int frame, std::int8_t /*page*/) { fifo_.RecordAccess(frame); }
};

struct Pinning : Course {
  using Course::Course;
  bool Victim(int* frame) { return take(*frame); }
  void Pin(int frame) { pin(frame); }
  void Unpin(int frame) { fifo_.SetEvictable(frame, true); }
};

struct PinningWithRemove : Pinning {
  using Pinning::Pinning;
  void Remove(int frame) { fifo_.Remove(frame); }
};

struct LowerCase : private Pinning {
  using Pinning::Pinning;
  bool victim(int* frame) { return Victim(frame); }
  void pin(int frame) { Pin(frame); }
  void unpin(int frame) { Unpin(frame); }
  void remove(int frame) { fifo_.Remove(frame); }
};

// These two know only the frames that may be evicted, so they are LRU.
struct Bustub2018 {
  void Insert(const int& frame) { order.push_back(frame); }
  bool Erase(const int& frame) { return std::erase(order, frame) != 0; }
  bool Victim(int& frame) {
    frame = order.front();
    return Erase(frame);
  }
  std::vector<int> order;
};

struct Minibase : private Bustub2018 {
  void AddFrame(int frame) { Insert(frame); }
  void RemoveFrame(int frame) { Erase(frame); }
  int PickVictim() {
    int frame = -1;
    Victim(frame);
    return frame;
  }
};

// LRU-K, which among the frames with under K uses wrongly looks at the last. For K = 2, that is the
// first.
class LateTies {
 public:
  LateTies(std::size_t /*frames*/, std::size_t k) : k_(k) {}
  void RecordAccess(int frame) { times_[frame].push_back(++now_); }
  void SetEvictable(int frame, bool evictable) { is_evictable_[frame] = evictable; }
  void Remove(int frame) { times_.erase(frame); }
  int Evict() {
    std::vector<std::tuple<bool, std::size_t, int>> ranks;
    for (const auto& [frame, times] : times_) {
      const bool is_full = times.size() >= k_;
      if (is_evictable_[frame])
        ranks.emplace_back(is_full, times[times.size() - (is_full ? k_ : 1)], frame);
    }
    const int victim = std::get<2>(std::ranges::min(ranks));
    Remove(victim);
    return victim;
  }

 private:
  std::size_t k_;
  std::size_t now_ = 0;
  std::map<int, std::vector<std::size_t>> times_;
  std::map<int, bool> is_evictable_;
};

struct OnlyK : LateTies {
  explicit OnlyK(std::size_t k) : LateTies(0, k) {}
};

struct KAndFrames : LateTies {
  KAndFrames(std::size_t k, std::size_t frames) : LateTies(frames, k) {}
};

struct NoVictim : PlainNumber {
  static int Evict() { return -1; }
};

struct NoRemove : FifoReplacer {
  using FifoReplacer::FifoReplacer;
  void Remove(int frame) = delete;
};

enum class OldAccess { Unknown, Get, Scan };
enum class NewAccess { Unknown, Lookup, Index, Scan };
enum Feeling { HATE = 5, LOVE };

void say(const char* call, std::size_t first, int second = -1, int third = -1) {
  std::fprintf(stderr, "%s(%zu", call, first);
  for (const int more : {second, third}) {
    if (more != -1) std::fprintf(stderr, ",%d", more);
  }
  std::fputs(") ", stderr);
}

struct TypeSpy : FifoReplacer {
  TypeSpy(std::size_t frames, std::size_t k) : FifoReplacer(frames) {
    say("Make", frames, static_cast<int>(k));
  }
  void RecordAccess(int frame, OldAccess type = OldAccess::Unknown) {
    say("Record", frame, static_cast<int>(type));
    FifoReplacer::RecordAccess(frame);
  }
  void SetEvictable(int frame, bool evictable) {
    say("Set", frame, evictable ? 1 : 0);
    FifoReplacer::SetEvictable(frame, evictable);
  }
  void Remove(int frame) {
    say("Remove", frame);
    FifoReplacer::Remove(frame);
  }
};

struct PageSpy : FifoReplacer {
  using FifoReplacer::FifoReplacer;
  void RecordAccess(int frame, int page, NewAccess type = NewAccess::Unknown) {
    say("Record", frame, page, static_cast<int>(type));
    FifoReplacer::RecordAccess(frame);
  }
};

template <class Hint>
struct UnpinSpy : Pinning {
  using Pinning::Pinning;
  void Pin(int frame) {
    say("Pin", frame);
    Pinning::Pin(frame);
  }
  void Unpin(int frame, Hint hated) {
    say("Unpin", frame, static_cast<int>(hated));
    Pinning::Unpin(frame);
  }
};

}  // namespace

POOLBENCH_COURSE_REPLACER("optional", FifoReplacer);
POOLBENCH_COURSE_REPLACER("out-parameter", OutParameter);
POOLBENCH_COURSE_REPLACER("wide-reference", WideReference);
POOLBENCH_COURSE_REPLACER("plain-number", PlainNumber);
POOLBENCH_COURSE_REPLACER("pinning", Pinning);
POOLBENCH_COURSE_REPLACER("pinning-with-remove", PinningWithRemove);
POOLBENCH_COURSE_REPLACER("no-victim", NoVictim);
POOLBENCH_COURSE_REPLACER("no-remove", NoRemove);
POOLBENCH_COURSE_REPLACER("type-spy", TypeSpy);
POOLBENCH_COURSE_REPLACER("page-spy", PageSpy);
POOLBENCH_COURSE_REPLACER("bool-spy", UnpinSpy<bool>);
POOLBENCH_COURSE_REPLACER("enum-spy", UnpinSpy<Feeling>);
POOLBENCH_COURSE_REPLACER("lower-case", LowerCase);
POOLBENCH_COURSE_REPLACER("bustub-2018", Bustub2018);
POOLBENCH_COURSE_REPLACER("minibase", Minibase);
POOLBENCH_COURSE_REPLACER("late-ties", LateTies);
POOLBENCH_COURSE_REPLACER("only-k", OnlyK);
POOLBENCH_COURSE_REPLACER("k-and-frames", KAndFrames);
POOLBENCH_COURSE_REPLACER("only-k-first", poolbench::KFirst<OnlyK>);
POOLBENCH_COURSE_REPLACER("k-first", poolbench::KFirst<KAndFrames>);
