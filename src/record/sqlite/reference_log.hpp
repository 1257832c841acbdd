#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "poolbench/toolkit/arrays.hpp"
#include "trace/trace_builder.hpp"

namespace poolbench {

/// Tells writes from reads, which SQLite does not tell its cache. If a page's bytes differ from
/// when they were last seen, its latest reference was a write.
class ReferenceLog {
 public:
  void fetched(std::uint32_t page, std::span<const std::byte> bytes, bool was_held);
  void looked_up(std::uint32_t page, std::span<const std::byte> bytes);
  void was_read(std::uint32_t page, std::span<const std::byte> bytes);
  void was_written(std::uint32_t page, std::span<const std::byte> bytes);
  /// SQLite made the page of the latest reference, and did not need what it held before.
  void mark_new() { kinds_.back() = kinds_.back().with(Origin::kNew); }
  /// Passes the references so far on to the trace. Call it when no changed page is left unwritten.
  void release();
  Trace finish();

  [[nodiscard]] std::uint64_t total() const { return released_ + pages_.size(); }

 private:
  struct LastSeen {
    std::uint64_t reference = 0;  // the number of the page's latest reference, from 1
    std::uint64_t hash = 0;
  };

  void mark_write(std::uint64_t reference);
  bool has_changed(std::uint32_t page, std::span<const std::byte> bytes);

  TraceBuilder builder_;
  std::vector<std::uint64_t> late_writes_;  // references that were released as reads
  std::vector<std::uint32_t> pages_;
  std::vector<EventKind> kinds_;
  std::uint64_t released_ = 0;
  PageArray<LastSeen> last_seen_{std::size_t{0}};
};

}  // namespace poolbench
