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
template <class Policy, class PageTable>
class SimulatedPool final : public Simulator {
 public:
  template <class... Extra>
  [[gnu::cold]] explicit SimulatedPool(const PoolPlan& plan, const Extra&... extra)
      : core_(plan, NoStore{}, extra...) {}
  [[gnu::cold]] ~SimulatedPool() override = default;

  void replay(const Batch& batch) override {
    std::size_t done = 0;
    if constexpr (kLooksAhead) {
      if (batch.size() > kPageLookahead && !core_.has_pins() &&
          (!Recycles<Policy> || batch.rings.empty()) && batch.has_only_references()) {
        done = batch.size() - kPageLookahead;
        if (batch.kinds.empty()) {
          replay_references<false>(batch, done);
        } else {
          replay_references<true>(batch, done);
        }
      }
    }
    replay_any(batch, done, nullptr);
  }
  void replay_and_note(const Batch& batch, FrameId* frames) override {
    replay_any(batch, 0, frames);
  }
  void flush_all() override { core_.flush_all(); }
  [[nodiscard]] Counters counters() const override { return core_.counters(); }
  [[nodiscard]] FrameId frame_of(PageId page) const override { return core_.table().find(page); }
  [[nodiscard]] FrameView frames() const override { return core_.view(); }
  [[nodiscard]] std::uint64_t history_size() const override {
    return core_.policy().history_size();
  }
  [[nodiscard, gnu::cold]] std::string explain_state() const override {
    return core_.policy().explain_state();
  }

 private:
  static constexpr bool kLooksAhead = std::is_same_v<PageTable, LastFrameTable>;
  static constexpr std::size_t kPageLookahead = 32;
  static constexpr std::size_t kFrameLookahead = 10;

  // Nothing is pinned, and nothing will be.
  template <bool kHasKinds>
  [[gnu::noinline, gnu::flatten]] void replay_references(const Batch batch, std::size_t end) {
    for (std::size_t at = 0; at < end; ++at) {
      look_ahead(&batch.pages[at]);
      const EventKind kind = kHasKinds ? batch.kinds[at] : EventKind{};
      core_.template use<Pins::kNone>({batch.pages[at],
                                       kind.is_write(),
                                       kind.hint(),
                                       batch.next_use(at),
                                       kind.is_held(),
                                       {},
                                       kind.logging()},
                                      false);
    }
  }

  [[gnu::noinline]] void replay_any(Batch batch, std::size_t first, FrameId* frames) {
    if constexpr (!Recycles<Policy>) batch.rings = {};  // so that the compiler drops their code
    for (std::size_t at = first; at < batch.size(); ++at) {
      if constexpr (kLooksAhead) {
        if (at + kPageLookahead < batch.size()) look_ahead(&batch.pages[at]);
      }
      const Request request = batch.request(at);
      const Action action = batch.kind(at).action();
      const FrameId frame = batch.kind(at).is_reference()
                                ? core_.use(request, action == Action::kPin)
                                : replay_rare(action, request);
      if (frames != nullptr) frames[at] = frame;
    }
  }

  [[gnu::noinline]] FrameId replay_rare(Action action, Request request) {
    const FrameId frame = frame_of(request.page);
    if (action == Action::kUnpin) core_.unpin(request.page, request.is_write, request.hint);
    if (action == Action::kDelete) core_.erase(request.page);
    return frame;
  }

  // First the page's entries; later, when its frame is cheap to find, the frame's.
  [[gnu::always_inline]] void look_ahead(const PageId* pages) const {
    core_.table().prefetch(pages[kPageLookahead]);
    core_.policy().prefetch_page(pages[kPageLookahead]);
    const FrameId frame = core_.table().likely_frame(pages[kFrameLookahead]);
    prefetch_element(core_.view().data(), index(frame));
    core_.policy().prefetch_frame(frame);
  }

  PoolCore<Policy, PageTable, NoStore> core_;
};

}  // namespace poolbench
