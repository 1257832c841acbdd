#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "poolbench/types.hpp"

namespace poolbench {
class HitCounts;
}  // namespace poolbench

namespace poolbench::detail {

/// What the caller knows when it asks for a page.
struct Request {
  PageId page = kNoPage;
  bool is_write = false;
  Hint hint = Hint::kLove;
  std::uint64_t next_use = kNever;
  bool is_held = false;
  Ring ring{};
  Logging logging = Logging::kUnknown;
};

/// A pool with page bytes, whatever its policy and page table. BufferPool is its public face.
class PoolInterface {
 public:
  virtual ~PoolInterface() = default;

  /// fetch() with its arguments in registers: packing a Request costs more than a hit does.
  virtual std::byte* pin(PageId page, Hint hint) = 0;
  virtual std::byte* fetch(const Request& request) = 0;
  /// Fetch, then unpin. The bytes stay valid until the next call.
  virtual std::byte* reference(const Request& request) = 0;
  virtual std::byte* create(PageId page) = 0;
  virtual void unpin(PageId page, bool dirty, Hint hint) = 0;
  virtual bool flush(PageId page) = 0;
  virtual void flush_all() = 0;
  virtual bool erase(PageId page) = 0;
  /// Null when the page is not resident.
  virtual std::byte* find(PageId page) = 0;
  [[nodiscard]] virtual std::uint32_t pin_count(PageId page) const = 0;
  [[nodiscard]] virtual bool is_dirty(PageId page) const = 0;
  [[nodiscard]] virtual Counters counters() const = 0;

  // For the ledger of a ConcurrentPool.
  /// Adds or removes a pin on a resident page, with no reference.
  virtual void hold(PageId page, bool is_held) = 0;
  [[nodiscard]] virtual bool is_full_of_pins() const = 0;
  [[nodiscard]] virtual FrameId frame_of(PageId page) const = 0;
  /// Hits on these pages are near. For speed only.
  virtual void prefetch(std::span<const PageId> pages) const = 0;
  virtual HitCounts* hit_counts() = 0;
};

}  // namespace poolbench::detail
