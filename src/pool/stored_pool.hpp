#pragma once

#include <cstring>

#include "pool/page_buffer.hpp"
#include "pool/pool_core.hpp"
#include "poolbench/storage.hpp"

namespace poolbench {

/// The frames' bytes, and the storage that they come from.
class FrameStore {
 public:
  static constexpr bool kHoldsBytes = true;

  FrameStore(Storage& storage, std::uint32_t frames)
      : storage_(&storage), buffer_(frames, storage.page_size()) {}

  [[nodiscard]] std::span<std::byte> bytes(FrameId frame) const {
    return buffer_.pages(index(frame));
  }
  void read(PageId page, FrameId frame) { storage_->read(page, bytes(frame)); }
  void write(PageId page, FrameId frame) { storage_->write(page, bytes(frame)); }
  void zero(FrameId frame) const { std::memset(bytes(frame).data(), 0, bytes(frame).size()); }
  void sync() { storage_->sync(); }

 private:
  Storage* storage_;
  PageBuffer buffer_;
};

/// The pool with real page bytes.
template <class Policy, class PageTable>
class StoredPool final : public detail::PoolInterface {
 public:
  template <class... Extra>
  StoredPool(const PoolPlan& plan, Storage& storage, const Extra&... extra)
      : core_(plan, FrameStore(storage, plan.frames), extra...) {}

  std::byte* pin(PageId page, Hint hint) override {
    return bytes(core_.fetch({.page = page, .hint = hint}));
  }
  std::byte* fetch(const Request& request) override { return bytes(core_.fetch(request)); }
  std::byte* reference(const Request& request) override { return bytes(core_.reference(request)); }
  std::byte* create(PageId page) override { return bytes(core_.create(page)); }
  void unpin(PageId page, bool dirty, Hint hint) override { core_.unpin(page, dirty, hint); }
  bool flush(PageId page) override { return core_.flush(page); }
  void flush_all() override { core_.flush_all(); }
  bool erase(PageId page) override { return core_.erase(page); }
  std::byte* find(PageId page) override {
    const FrameId frame = core_.table().find(page);
    return frame == kNoFrame ? nullptr : bytes(frame);
  }
  [[nodiscard]] std::uint32_t pin_count(PageId page) const override {
    return core_.pin_count(page);
  }
  [[nodiscard]] bool is_dirty(PageId page) const override { return core_.is_dirty(page); }
  [[nodiscard]] Counters counters() const override { return core_.counters(); }

  void hold(PageId page, bool is_held) override { core_.hold(page, is_held); }
  [[nodiscard]] bool is_full_of_pins() const override { return core_.is_full_of_pins(); }
  [[nodiscard]] FrameId frame_of(PageId page) const override { return core_.table().find(page); }
  void prefetch(std::span<const PageId> pages) const override {
    for (const PageId page : pages) {
      const FrameId frame = core_.table().find(page);
      if (frame != kNoFrame) core_.policy().prefetch_frame(frame);
    }
  }
  HitCounts* hit_counts() override { return core_.hit_counts(); }

 private:
  std::byte* bytes(FrameId frame) { return core_.store().bytes(frame).data(); }

  PoolCore<Policy, PageTable, FrameStore> core_;
};

}  // namespace poolbench
