// LRU, with one deliberate fault in each policy; and last, sound variants that courses teach.
#include <unistd.h>

#include <cstdlib>
#include <ctime>
#include <set>
#include <stdexcept>

#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

class SoundLru : public QueueReplacer<> {
 public:
  using QueueReplacer::QueueReplacer;

  void record_load(const Access& access) { queues_.push(access.frame); }
  void record_hit(const Access& access) { queues_.move(access.frame); }
  FrameId evict(const Access& /*incoming*/) { return queues_.take(queues_.oldest_unpinned()); }
};

struct IgnoresPins : SoundLru {
  static Description describe() { return {.name = "ignores-pins"}; }
  using SoundLru::SoundLru;
  FrameId evict(const Access& /*incoming*/) { return queues_.take(queues_.oldest()); }
};
POOLBENCH_POLICY(IgnoresPins);

// Gives the page's id for the frame's.
struct UnknownVictim : SoundLru {
  static Description describe() { return {.name = "unknown-victim"}; }
  using SoundLru::SoundLru;
  FrameId evict(const Access& incoming) {
    return FrameId{index(frames().page(SoundLru::evict(incoming)))};
  }
};
POOLBENCH_POLICY(UnknownVictim);

// Calls Fault::strike() at its third eviction.
template <class Fault>
struct FailsLate : SoundLru {
  using SoundLru::SoundLru;
  FrameId evict(const Access& incoming) {
    if (++evictions == 3) Fault::strike();
    return SoundLru::evict(incoming);
  }
  int evictions = 0;
};

struct Throws : FailsLate<Throws> {
  static Description describe() { return {.name = "throws"}; }
  using FailsLate::FailsLate;
  static void strike() { throw std::runtime_error("lost my place"); }
};
POOLBENCH_POLICY(Throws);

struct ThrowsNumber : FailsLate<ThrowsNumber> {
  static Description describe() { return {.name = "throws-number"}; }
  using FailsLate::FailsLate;
  static void strike() { throw 3; }
};
POOLBENCH_POLICY(ThrowsNumber);

struct Crashes : FailsLate<Crashes> {
  static Description describe() { return {.name = "crashes"}; }
  using FailsLate::FailsLate;
  static void strike() { std::abort(); }
};
POOLBENCH_POLICY(Crashes);

struct Exits : FailsLate<Exits> {
  static Description describe() { return {.name = "exits"}; }
  using FailsLate::FailsLate;
  static void strike() { _exit(0); }
};
POOLBENCH_POLICY(Exits);

struct Sleeps : FailsLate<Sleeps> {
  static Description describe() { return {.name = "sleeps"}; }
  using FailsLate::FailsLate;
  static void strike() { pause(); }
};
POOLBENCH_POLICY(Sleeps);

// Right, but each load takes a millisecond of processor time.
struct Dawdles : SoundLru {
  static Description describe() { return {.name = "dawdles"}; }
  using SoundLru::SoundLru;
  void record_load(const Access& access) {
    const std::clock_t end = std::clock() + CLOCKS_PER_SEC / 1000;
    while (std::clock() < end) continue;
    SoundLru::record_load(access);
  }
};
POOLBENCH_POLICY(Dawdles);

// Waits for a pinned frame instead of stepping over it.
struct Spins : SoundLru {
  static Description describe() { return {.name = "spins"}; }
  using SoundLru::SoundLru;
  FrameId evict(const Access& incoming) {
    for (volatile bool waits = true; waits;) waits = frames().pinned(queues_.oldest());
    return SoundLru::evict(incoming);
  }
};
POOLBENCH_POLICY(Spins);

struct ReadsNoParameter : SoundLru {
  static Description describe() { return {.name = "undeclared"}; }
  explicit ReadsNoParameter(const Setup& setup) : SoundLru(setup), share(setup.share("share")) {}
  std::uint64_t share;
};
POOLBENCH_POLICY(ReadsNoParameter);

struct SharesItsDice : SoundLru {
  static Description describe() { return {.name = "global-dice"}; }
  using SoundLru::SoundLru;
  FrameId evict(const Access& /*incoming*/) {
    static Random random(1);
    return queues_.take(random.unpinned_frame(frames()));
  }
};
POOLBENCH_POLICY(SharesItsDice);

// Lists the evictable frames, and has no remove(): a deleted page's frame stays listed.
struct KeepsStaleFrame : Replacer {
  static Description describe() { return {.name = "stale-frame"}; }
  using Replacer::Replacer;
  void record_load(const Access& /*access*/) {}
  void set_evictable(FrameId frame, bool evictable) {
    std::erase(listed, frame);
    if (evictable) listed.push_back(frame);
  }
  FrameId evict(const Access& /*incoming*/) {
    const FrameId victim = listed.at(0);
    std::erase(listed, victim);
    return victim;
  }
  std::vector<FrameId> listed;
};
POOLBENCH_POLICY(KeepsStaleFrame);

// Hides the victim's page from the pool, which then goes on finding it.
struct Cheats : SoundLru {
  static Description describe() { return {.name = "cheats"}; }
  using SoundLru::SoundLru;
  FrameId evict(const Access& incoming) {
    const FrameId victim = SoundLru::evict(incoming);
    if (frames().size() == 1)
      const_cast<poolbench_frame*>(frames().data())->page = index(incoming.page);
    return victim;
  }
};
POOLBENCH_POLICY(Cheats);

// Keeps the contract, but unlike lru overlooks a hit on a page that is both pinned and dirty.
struct AlmostLru : SoundLru {
  static Description describe() { return {.name = "almost-lru"}; }
  using SoundLru::SoundLru;
  void record_hit(const Access& access) {
    if (!frames().pinned(access.frame) || !frames().dirty(access.frame))
      SoundLru::record_hit(access);
  }
};
POOLBENCH_POLICY(AlmostLru);

// No script that is short can show its fault.
struct TiresLate : SoundLru {
  static Description describe() { return {.name = "tires"}; }
  using SoundLru::SoundLru;
  void record_load(const Access& access) {
    if (access.time > 41) throw std::runtime_error("tired");
    SoundLru::record_load(access);
  }
};
POOLBENCH_POLICY(TiresLate);

// No random script has a pool this large, so only a trace can show its fault.
struct FifoWhenLarge : SoundLru {
  static Description describe() { return {.name = "fifo-when-large"}; }
  using SoundLru::SoundLru;
  void record_hit(const Access& access) {
    if (frames().size() < 700) SoundLru::record_hit(access);
  }
};
POOLBENCH_POLICY(FifoWhenLarge);

struct ByUnpin : KeepsStaleFrame {
  static Description describe() { return {.name = "by-unpin"}; }
  using KeepsStaleFrame::KeepsStaleFrame;
  void remove(FrameId frame) { std::erase(listed, frame); }
};
POOLBENCH_POLICY(ByUnpin);

// Love/Hate that takes a page's hints when it is fetched, and so misses those of a later unpin.
struct HearsEarly : ByUnpin {
  static Description describe() { return {.name = "hears-early", .uses_hints = true}; }
  using ByUnpin::ByUnpin;
  void record_load(const Access& access) {
    loved.erase(access.frame);
    record_hit(access);
  }
  void record_hit(const Access& access) {
    if (access.hint == Hint::kLove) loved.insert(access.frame);
  }
  FrameId evict(const Access& /*incoming*/) {
    FrameId victim = listed.at(0);
    for (const FrameId frame : listed) victim = loved.contains(frame) ? victim : frame;
    remove(victim);
    return victim;
  }
  std::set<FrameId> loved;
};
POOLBENCH_POLICY(HearsEarly);

// The pool's frames in a ring, which turns until a victim is at its front.
struct TurningRing : Replacer {
  static Description describe() { return {.name = "turning-ring"}; }
  explicit TurningRing(const Setup& setup) : Replacer(setup) {
    for (std::uint32_t frame = 0; frame < frames().size(); ++frame) ring.push_back(FrameId{frame});
  }
  void record_load(const Access& access) { used.insert(access.frame); }
  void record_hit(const Access& access) { used.insert(access.frame); }
  FrameId evict(const Access& /*incoming*/) {
    for (;; std::rotate(ring.begin(), ring.begin() + 1, ring.end())) {
      if (!frames().pinned(ring[0]) && used.erase(ring[0]) == 0) return ring[0];
    }
  }
  std::vector<FrameId> ring;
  std::set<FrameId> used;
};
POOLBENCH_POLICY(TurningRing);

// ARC in four cases, as BusTub asks, on plain vectors of pages. 0 is T1 or B1, and 1 is T2 or B2.
struct AdaptsLate : Replacer {
  static Description describe() { return {.name = "adapts-late"}; }
  using Replacer::Replacer;
  void record_hit(const Access& access) {
    remove(access.frame);
    live[1].push_back(access.frame);
  }
  void record_load(const Access& access) {
    const long c = frames().size();
    for (const int side : {0, 1}) {
      const long hit = std::ssize(ghosts[side]);
      const long other = std::ssize(ghosts[1 - side]);
      if (std::erase(ghosts[side], access.page) == 0) continue;
      target = std::clamp(target + (side == 0 ? 1 : -1) * (hit >= other ? 1 : other / hit), 0L, c);
      return live[1].push_back(access.frame);
    }
    const long first_half = std::ssize(live[0]) + std::ssize(ghosts[0]);
    if (first_half == c) {
      ghosts[0].erase(ghosts[0].begin());
    } else if (first_half + std::ssize(live[1]) + std::ssize(ghosts[1]) == 2 * c) {
      ghosts[1].erase(ghosts[1].begin());
    }
    live[0].push_back(access.frame);
  }
  FrameId evict(const Access& /*incoming*/) {
    const int first = std::ssize(live[0]) < target ? 1 : 0;
    for (const int side : {first, 1 - first}) {
      for (const FrameId frame : live[side]) {
        if (frames().pinned(frame)) continue;
        ghosts[side].push_back(frames().page(frame));
        remove(frame);
        return frame;
      }
    }
    return kNoFrame;
  }
  void remove(FrameId frame) {
    for (auto& list : live) std::erase(list, frame);
  }
  std::array<std::vector<FrameId>, 2> live;
  std::array<std::vector<PageId>, 2> ghosts;
  long target = 0;
};
POOLBENCH_POLICY(AdaptsLate);

}  // namespace
}  // namespace poolbench
