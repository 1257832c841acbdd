#include "pool/concurrent/ledger.hpp"

namespace poolbench::detail {
namespace {

class NoStorage final : public Storage {
 public:
  [[nodiscard]] std::size_t page_size() const override { return 1; }
  [[nodiscard]] std::uint64_t page_count() const override { return 0; }
  void read(PageId /*page*/, std::span<std::byte> /*buffer*/) override {}
  void write(PageId /*page*/, std::span<const std::byte> /*buffer*/) override {}
  void sync() override {}
};

}  // namespace

Ledger::Ledger(const PolicyChoice& policy, const PoolPlan& plan, bool reads_held_pages)
    : no_storage_(std::make_unique<NoStorage>()),
      pool_(make_pool(policy, plan, *no_storage_)),
      pages_(plan.frames, kNoPage),
      reads_held_pages_(reads_held_pages) {}

template <class Call>
void Ledger::attempt(Call call) noexcept {
  if (failure_) return;
  try {
    call();
  } catch (...) {
    failure_ = std::current_exception();
  }
}

void Ledger::throw_if_failed() const {
  if (failure_) std::rethrow_exception(failure_);
}

std::uint64_t Ledger::hits_in_lanes() const {
  std::uint64_t hits = 0;
  for (const auto& lane : lanes_) hits += lane->hits();
  return hits;
}

void Ledger::drain(Lane& lane) noexcept {
  if (lane.waiting() == 0) return;
  std::array<PageId, Lane::kEvents> pages;
  pool_->prefetch(std::span(pages).first(lane.peek(pages)));
  lane.drain([this](const Request& request, bool pins, bool unpins) {
    if (request.page == departed_) return;
    attempt([&] {
      if (pins && unpins) {
        pool_->reference(request);
      } else if (pins) {
        pool_->fetch(request);
      } else {
        pool_->unpin(request.page, request.is_write, request.hint);
      }
    });
  });
}

void Ledger::drain_all() noexcept {
  for (const auto& lane : lanes_) drain(*lane);
  departed_ = kNoPage;
}

std::vector<PageId> Ledger::hold_pages_of_lanes() {
  std::vector<PageId> held;
  if (!reads_held_pages_) return held;
  for (const auto& lane : lanes_) {
    for (const std::atomic<PageId>& slot : lane->held) {
      const PageId page = slot.load(std::memory_order_relaxed);
      if (page == kNoPage || slot_of(page) == kNoFrame) continue;
      held.push_back(page);
      pool_->hold(page, true);
    }
  }
  return held;
}

std::optional<PageId> Ledger::admit(const Request& request) {
  std::optional<PageId> victim;
  attempt([&] {
    const std::vector<PageId> held = hold_pages_of_lanes();
    if (!pool_->is_full_of_pins()) {
      pool_->fetch(request);
      victim = std::exchange(pages_[slot_of(request.page)], request.page);
    }
    for (const PageId page : held) pool_->hold(page, false);
  });
  throw_if_failed();
  return victim;
}

void Ledger::hit(const Request& request) {
  attempt([&] { pool_->fetch(request); });
  throw_if_failed();
}

void Ledger::unpin(PageId page, bool dirty, Hint hint) noexcept {
  attempt([&] { pool_->unpin(page, dirty, hint); });
}

void Ledger::note_flush(PageId page) noexcept {
  attempt([&] { pool_->flush(page); });
}

void Ledger::remove(PageId page) noexcept {
  attempt([&] {
    pages_[slot_of(page)] = kNoPage;
    pool_->erase(page);
  });
}

}  // namespace poolbench::detail
