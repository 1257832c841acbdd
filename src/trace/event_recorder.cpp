#include "trace/event_recorder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <utility>

namespace poolbench {
namespace {

static_assert(std::endian::native == std::endian::little, "digests and formats assume it");

template <class Test>
std::uint32_t count_kinds(std::span<const EventKind> kinds, Test test) {
  std::uint32_t count = 0;
  for (const EventKind kind : kinds) count += test(kind) ? 1 : 0;
  return count;
}

}  // namespace

EventRecorder::Digest EventRecorder::new_digest() {
  Digest digest(XXH3_createState(), XXH3_freeState);
  if (!digest) throw std::bad_alloc();
  XXH3_64bits_reset(digest.get());
  return digest;
}

EventRecorder::EventRecorder()
    : pages_digest_(new_digest()),
      kinds_digest_(new_digest()),
      pages_(kChunkEvents),
      kinds_(kChunkEvents) {}

void EventRecorder::append(std::span<const std::uint64_t> keys, std::span<const EventKind> kinds,
                           std::span<const RingUse> rings) {
  while (!keys.empty()) {
    const std::size_t count = std::min(keys.size(), kChunkEvents - filled_);
    renumbering_.translate(keys.first(count), &pages_[filled_]);
    std::copy_n(kinds.begin(), count, &kinds_[filled_]);
    if (!rings.empty()) {
      const auto is_named = [](const RingUse& ring) { return ring.id != 0; };
      if (std::any_of(rings.begin(), rings.begin() + count, is_named)) {
        rings_.resize(kChunkEvents);
        std::copy_n(rings.begin(), count, &rings_[filled_]);
      }
      rings = rings.subspan(count);
    }
    keys = keys.subspan(count);
    kinds = kinds.subspan(count);
    filled_ += count;
    if (filled_ == kChunkEvents) store_chunk();
  }
}

void EventRecorder::store_chunk() {
  const std::span<const PageId> pages(pages_.data(), filled_);
  const std::span<const EventKind> kinds(kinds_.data(), std::exchange(filled_, 0));
  XXH3_64bits_update(pages_digest_.get(), pages.data(), pages.size_bytes());
  XXH3_64bits_update(kinds_digest_.get(), kinds.data(), kinds.size_bytes());
  const std::size_t chunk = trace_.events.chunks();
  trace_.events.pages.store(chunk, pages);
  if (!rings_.empty()) store_rings(chunk, pages.size());

  std::uint8_t bits = 0;
  for (const EventKind kind : kinds) bits |= kind.bits();
  trace_.references += kinds.size();
  if (bits == 0) return;
  trace_.events.kinds.store(chunk, kinds);
  trace_.writes += count_kinds(kinds, [](EventKind kind) { return kind.is_write(); });
  trace_.hates += count_kinds(kinds, [](EventKind kind) { return kind.hint() == Hint::kHate; });
  if (bits <= EventKind(Action::kReference, true, Hint::kHate).bits()) return;
  trace_.has_engine_words |= bits >= EventKind().as_held().bits();
  for (const EventKind kind : kinds) {
    trace_.references -= kind.is_reference() ? 0 : 1;
    trace_.pins += kind.action() == Action::kPin ? 1 : 0;
    trace_.unpins += kind.action() == Action::kUnpin ? 1 : 0;
    trace_.deletes += kind.action() == Action::kDelete ? 1 : 0;
  }
}

// A trace without rings has the digest that it always had.
void EventRecorder::store_rings(std::size_t chunk, std::size_t count) {
  const std::span<const RingUse> rings(rings_.data(), count);
  XXH3_64bits_update(kinds_digest_.get(), rings.data(), rings.size_bytes());
  trace_.events.rings.store(chunk, rings);
  trace_.has_engine_words = true;
  for (const RingUse& ring : rings) {
    trace_.ring_references += ring.id != 0 ? 1 : 0;
    trace_.largest_scan = std::max(trace_.largest_scan, ring.table_pages);
  }
  rings_.clear();
}

Trace EventRecorder::finish() {
  if (filled_ != 0) store_chunk();
  const XXH64_hash_t kinds = XXH3_64bits_digest(kinds_digest_.get());
  XXH3_64bits_update(pages_digest_.get(), &kinds, sizeof kinds);
  trace_.digest = fmt::format("{:016x}", XXH3_64bits_digest(pages_digest_.get()));
  trace_.keys = renumbering_.take_keys();
  return std::move(trace_);
}

}  // namespace poolbench
