// Policies as courses ask for them, so that a student's correct replacer has something to equal.
// They are too near to `arc` and `clock` to earn a place in studies, and so are in no catalog.
#include "answers/check/subject.hpp"

#include "base/spec.hpp"
#include "pool/builtin_policy.hpp"
#include "poolbench/toolkit/frame_queues.hpp"
#include "poolbench/toolkit/ghost_list.hpp"

namespace poolbench {
namespace {

// BusTub's Evict is not told the incoming page. So p moves only after the eviction, and a tie
// always goes against T1. p is a whole number.
class BustubArc : public QueueReplacer<2> {
 public:
  explicit BustubArc(const Setup& setup) : QueueReplacer(setup), b1_(setup), b2_(setup) {}

  void record_hit(const Access& access) { queues_.move(access.frame, kT2); }

  FrameId evict(const Access& /*incoming*/) {
    const FrameId victim = queues_.size(kT1) >= p_ ? queues_.oldest_unpinned(kT1, kT2)
                                                   : queues_.oldest_unpinned(kT2, kT1);
    (queues_.queue_of(victim) == kT1 ? b1_ : b2_).push(frames().page(victim));
    return queues_.take(victim);
  }

  void record_load(const Access& access) {
    const std::size_t c = frames().size();
    if (b1_.contains(access.page)) p_ = std::min(p_ + step(b1_, b2_), c);
    if (b2_.contains(access.page)) p_ -= std::min(step(b2_, b1_), p_);
    queues_.push(access.frame, b1_.erase(access.page) || b2_.erase(access.page) ? kT2 : kT1);
    b1_.trim(c - queues_.size(kT1));
    b2_.trim(2 * c - queues_.size(kT1) - queues_.size(kT2) - b1_.size());
  }

 private:
  enum Queue { kT1, kT2 };

  static std::size_t step(const GhostList& hit, const GhostList& other) {
    return std::max<std::size_t>(other.size() / hit.size(), 1);
  }

  GhostList b1_;
  GhostList b2_;
  std::size_t p_ = 0;
};

// The hand stays on its victim's frame, so the next sweep begins with the page just loaded.
class RestingClock : public Replacer {
 public:
  explicit RestingClock(const Setup& setup) : Replacer(setup), bits_(setup) {}

  void record_load(const Access& access) { bits_[access.frame] = 1; }
  void record_hit(const Access& access) { bits_[access.frame] = 1; }
  FrameId evict(const Access& /*incoming*/) {
    while (frames().pinned(hand_) || std::exchange(bits_[hand_], 0) != 0) {
      hand_ = FrameId{(index(hand_) + 1) % frames().size()};
    }
    return hand_;
  }

 private:
  FrameArray<std::uint8_t> bits_;
  FrameId hand_{};
};

template <class Policy>
PolicyEntry model_entry(const char* name) {
  return {{.name = name},
          [](const Setup& setup) { return std::make_unique<detail::ReplacerOf<Policy>>(setup); }};
}

}  // namespace

PolicyChoice choose_model(std::string_view spec) {
  static const std::array kModels{model_entry<BustubArc>("bustub-arc"),
                                  model_entry<RestingClock>("resting-clock")};
  const std::string name = spec_name(spec);
  for (const PolicyEntry& model : kModels) {
    if (name == model.description.name && !Policies::all().contains(name)) {
      return {lower(trim(spec)), &model, spec_arguments(spec, model.description)};
    }
  }
  return choose_policy(spec);
}

}  // namespace poolbench
