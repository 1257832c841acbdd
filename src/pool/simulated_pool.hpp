#pragma once

#include <type_traits>

#include "pool/pool_core.hpp"
#include "pool/replayer.hpp"

namespace poolbench {

struct NoStore {
  static constexpr bool kHoldsBytes = false;
  void read(PageId /*page*/, FrameId /*frame*/) const noexcept {}
  void write(PageId /*page*/, FrameId /*frame*/) const noexcept {}
  void sync() const noexcept {}
};

/// The pool without storage. Its loop is compiled for each policy: one virtual call a batch.
template <class Policy, class Table>
class SimulatedPool final : public Simulator {
 public:
  template <class... Extra>
  explicit SimulatedPool(const PoolPlan& plan, const Extra&... extra)
      : core_(plan, NoStore{}, extra...) {}

  void replay(const Batch& batch) override {
    if (batch.kinds.empty()) {
      replay_reads(batch);
      return;
    }
    if constexpr (Recycles<Policy>) {
      if (!batch.rings.empty()) return replay_any<true>(batch);
    }
    replay_any<false>(batch);
  }
  void flush_all() override { core_.flush_all(); }
  [[nodiscard]] Counters counters() const override { return core_.counters(); }
  [[nodiscard]] FrameId frame_of(PageId page) const override { return core_.table().find(page); }
  [[nodiscard]] FrameView frames() const override { return core_.view(); }
  [[nodiscard]] std::uint64_t history_size() const override {
    return core_.policy().history_size();
  }

 private:
  static constexpr std::size_t kPageLookahead = 24;
  static constexpr std::size_t kFrameLookahead = 8;

  void replay_reads(const Batch batch) {
    for (std::size_t at = 0; at < batch.size(); ++at) {
      look_ahead(batch, at);
      core_.reference({.page = batch.pages[at], .next_use = batch.next_use(at)});
    }
  }

  template <bool kUsesRings>
  void replay_any(Batch batch) {
    if constexpr (!kUsesRings) batch.rings = {};  // so that the compiler drops all that reads them
    for (std::size_t at = 0; at < batch.size(); ++at) {
      look_ahead(batch, at);
      if (batch.kinds[at].action() == Action::kReference) [[likely]] {
        core_.reference(batch.request(at));
      } else {
        replay_rare(batch.kinds[at].action(), batch.request(at));
      }
    }
  }

  [[gnu::noinline]] void replay_rare(Action action, Request request) {
    if (action == Action::kPin) core_.fetch(request);
    if (action == Action::kUnpin) core_.unpin(request.page, request.is_write, request.hint);
    if (action == Action::kDelete) core_.erase(request.page);
  }

  // First the page's entries; later, when its frame is cheap to find, the frame's.
  [[gnu::always_inline]] void look_ahead(const Batch& batch, std::size_t at) const {
    if constexpr (std::is_same_v<Table, MarkedFlatTable>) {
      if (at + kPageLookahead >= batch.size()) return;
      core_.table().prefetch(batch.pages[at + kPageLookahead]);
      core_.policy().prefetch_page(batch.pages[at + kPageLookahead]);
      core_.policy().prefetch_frame(core_.table().likely_frame(batch.pages[at + kFrameLookahead]));
    }
  }

  PoolCore<Policy, Table, NoStore> core_;
};

}  // namespace poolbench
