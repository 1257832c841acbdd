#include "poolbench/detail/recent_map.hpp"
#include "poolbench/policy.hpp"

namespace poolbench {
namespace {

class Postgres : public Replacer {
 public:
  static Description describe() {
    return {
        .name = "postgres",
        .summary = "Clock sweep with usage counts; hated references recycle a small ring",
        .source = "PostgreSQL's buffer manager",
        .variant =
            "In a recording of PostgreSQL, each scan, bulk load and vacuum has its own ring, "
            "and a page that is held gains no usage. Other hated references share one ring, "
            "which takes free frames first, and reuses dirty ones too. It needs the hint at "
            "fetch, so a pin counts as hated only if it says so",
        .parameters = {integer("max", 5, 1, 255, "the highest usage count"),
                       integer("ring", 32, 0, 1e6,
                               "frames in the shared ring, and at most frames / 8", Unit::kCount)},
        .uses_hints = true};
  }

  explicit Postgres(const Setup& setup)
      : Replacer(setup),
        max_(static_cast<std::uint8_t>(setup.arguments.integer("max"))),
        usage_(setup),
        awaits_log_(setup),
        shared_size_(
            std::min<std::size_t>(setup.arguments.integer("ring"), setup.frames.size() / 8)) {}

  void record_hit(const Access& access) {
    if (!access.is_held) count_up(usage_[access.frame], access.hint == Hint::kHate ? 1 : max_);
    if (is_logged(access)) [[unlikely]] {
      awaits_log_[access.frame] = 1;
    }
  }

  void record_load(const Access& access) {
    usage_[access.frame] = 1;
    if (access.ring.id != 0) {
      awaits_log_[access.frame] = is_logged(access) ? 1 : 0;
      rings_[access.ring.id].put(access.frame, access.ring.frames);
    } else if (uses_shared_ring(access)) {
      shared_.put(access.frame, shared_size_);
    }
  }

  // To reuse the frame of a page whose change was logged, a scan would have to flush the log. So it
  // leaves that page to the pool.
  FrameId recycle(const Access& incoming) {
    const FrameId frame = reusable(rings_[incoming.ring.id]);
    return frame != kNoFrame && awaits_log_[frame] == 0 ? frame : kNoFrame;
  }

  FrameId evict(const Access& incoming) {
    const FrameId frame = uses_shared_ring(incoming) ? reusable(shared_) : kNoFrame;
    return frame != kNoFrame ? frame : hand_.sweep(frames(), usage_);
  }

 private:
  struct Slots {
    std::vector<FrameId> frames;
    std::size_t next = 0;

    void put(FrameId frame, std::size_t size) {
      if (next == frames.size()) frames.emplace_back();
      frames[next] = frame;
      next = next + 1 < size ? next + 1 : 0;
    }
  };
  // A trace does not say when a ring ends, but no server has more rings than this in use at once.
  static constexpr std::size_t kLiveRings = 1024;

  // Unless the trace says otherwise, that is an UPDATE or DELETE of a page that its scan holds.
  static bool is_logged(const Access& access) {
    if (access.logging != Logging::kUnknown) return access.logging == Logging::kLogged;
    return access.is_held && access.is_write && access.ring.id == 0;
  }

  [[nodiscard]] bool uses_shared_ring(const Access& access) const {
    return access.hint == Hint::kHate && access.ring.id == 0 && shared_size_ != 0;
  }

  [[nodiscard]] FrameId reusable(const Slots& ring) const {
    if (ring.next == ring.frames.size()) return kNoFrame;
    const FrameId frame = ring.frames[ring.next];
    const bool is_idle = !frames().pinned(frame) && usage_[frame] <= 1;
    return is_idle && frames().page(frame) != kNoPage ? frame : kNoFrame;
  }

  std::uint8_t max_;
  FrameArray<std::uint8_t> usage_;
  FrameArray<std::uint8_t> awaits_log_;
  ClockHand hand_;
  std::size_t shared_size_;
  Slots shared_;
  RecentMap<std::uint32_t, Slots> rings_{kLiveRings};
};

POOLBENCH_POLICY(Postgres);

}  // namespace
}  // namespace poolbench
