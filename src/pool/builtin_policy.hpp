// What POOLBENCH_POLICY does for a file in policies/: compile the `sim` pool for it, and register
// it.
#pragma once

#include "pool/catalog.hpp"
#include "pool/simulated_pool.hpp"

namespace poolbench::detail {

template <class Policy>
class ReplacerOf final : public AnyReplacer {
 public:
  [[gnu::cold]] explicit ReplacerOf(const Setup& setup) : policy_(setup) {
    // An inherited method has the type of Replacer's own.
    hears_unpins =
        !std::is_same_v<decltype(&Policy::record_unpin), decltype(&Replacer::record_unpin)>;
    hears_evictable =
        !std::is_same_v<decltype(&Policy::set_evictable), decltype(&Replacer::set_evictable)>;
  }
  [[gnu::cold]] ~ReplacerOf() override = default;

  void record_load(const Access& access) override { policy_.record_load(access); }
  void record_hit(const Access& access) override { policy_.record_hit(access); }
  void record_unpin(FrameId frame, bool dirty, Hint hint) override {
    policy_.record_unpin(frame, dirty, hint);
  }
  void set_evictable(FrameId frame, bool evictable) override {
    policy_.set_evictable(frame, evictable);
  }
  void record_flush(FrameId frame) override { policy_.record_flush(frame); }
  FrameId evict(const Access& incoming) override { return policy_.evict(incoming); }
  FrameId recycle([[maybe_unused]] const Access& incoming) override {
    if constexpr (Recycles<Policy>) return policy_.recycle(incoming);
    return kNoFrame;
  }
  HitCounts* hit_counts() override {
    if constexpr (OnlyCountsHits<Policy>) return policy_.hit_counts();
    return nullptr;
  }
  void remove(FrameId frame) override { policy_.remove(frame); }
  [[nodiscard]] std::uint64_t history_size() const override { return policy_.history_size(); }
  [[nodiscard, gnu::cold]] std::string explain_state() const override {
    return policy_.explain_state();
  }
  void prefetch_frame(FrameId frame) const override { policy_.prefetch_frame(frame); }

 private:
  Policy policy_;
};

template <class Made, class Base, class From>
[[gnu::cold]] std::unique_ptr<Base> make_as(const From& from) {
  return std::unique_ptr<Base>(new Made(from));
}

template <class Policy>
[[gnu::cold]] bool add_policy() {
  return add_builtin_policy(Policy::describe(), &make_as<ReplacerOf<Policy>, AnyReplacer, Setup>,
                            &make_as<SimulatedPool<Policy, LastFrameTable>, Simulator, PoolPlan>,
                            OnlyCountsHits<Policy>);
}

}  // namespace poolbench::detail
