#include "record/sqlite/reference_log.hpp"

#include <xxhash.h>

#include <algorithm>
#include <utility>

namespace poolbench {

void ReferenceLog::fetched(std::uint32_t page, std::span<const std::byte> bytes, bool was_held) {
  if (was_held) looked_up(page, bytes);
  pages_.push_back(page);
  kinds_.emplace_back();
  last_seen_[PageId{page}].reference = total();
  if (!was_held) last_seen_[PageId{page}].hash = 0;  // a new page must count as changed
}

void ReferenceLog::looked_up(std::uint32_t page, std::span<const std::byte> bytes) {
  const std::uint64_t latest = last_seen_[PageId{page}].reference;
  // If the page's latest reference is released, the change is a rollback that is never written.
  if (has_changed(page, bytes) && latest > released_) mark_write(latest);
}

void ReferenceLog::was_read(std::uint32_t page, std::span<const std::byte> bytes) {
  has_changed(page, bytes);
}

void ReferenceLog::was_written(std::uint32_t page, std::span<const std::byte> bytes) {
  const std::uint64_t latest = last_seen_[PageId{page}].reference;
  if (!has_changed(page, bytes)) return;
  if (latest > released_) {
    mark_write(latest);
  } else {
    late_writes_.push_back(latest);  // secure_delete wipes a cached overflow page without a fetch
  }
}

void ReferenceLog::mark_write(std::uint64_t reference) {
  EventKind& kind = kinds_[reference - released_ - 1];
  kind = kind.as_write();
}

bool ReferenceLog::has_changed(std::uint32_t page, std::span<const std::byte> bytes) {
  const std::uint64_t hash = XXH3_64bits(bytes.data(), bytes.size());
  return std::exchange(last_seen_[PageId{page}].hash, hash) != hash;
}

void ReferenceLog::release() {
  for (std::size_t at = 0; at < pages_.size(); ++at) {
    builder_.add(pages_[at], kinds_[at]);
  }
  released_ = total();
  pages_.clear();
  kinds_.clear();
}

Trace ReferenceLog::finish() {
  Trace trace = builder_.build([&] { release(); });
  if (late_writes_.empty()) return trace;
  std::sort(late_writes_.begin(), late_writes_.end());
  const PageKeys keys = trace.keys.load();
  TraceBuilder amended;
  return amended.build([&] {
    std::uint64_t reference = 0;
    for_each_event(trace.events, [&](PageId page, EventKind kind) {
      const bool is_late = std::ranges::binary_search(late_writes_, ++reference);
      amended.add(keys[page], is_late ? kind.as_write() : kind);
    });
  });
}

}  // namespace poolbench
