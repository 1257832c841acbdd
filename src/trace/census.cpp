#include "trace/census.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "trace/hashing.hpp"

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

Census::Digest Census::new_digest() {
  Digest digest(XXH3_createState(), XXH3_freeState);
  if (!digest) throw std::bad_alloc();
  XXH3_64bits_reset(digest.get());
  return digest;
}

Census::Census() : pages_digest_(new_digest()), kinds_digest_(new_digest()) {}

void Census::add(const Batch& chunk, unsigned bits) {
  static const std::vector<EventKind> kPlainReads(kChunkEvents);
  const std::span<const EventKind> kinds = chunk.kinds;
  add_to_hash(pages_digest_.get(), chunk.pages.data(), chunk.pages.size_bytes());
  add_to_hash(kinds_digest_.get(), kinds.empty() ? kPlainReads.data() : kinds.data(), chunk.size());
  if (!chunk.rings.empty()) add_rings(chunk.rings);

  trace_.references += chunk.size();
  if (bits == 0) return;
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

// Only chunks with rings are hashed here, so rings do not affect the digest of a trace without any.
void Census::add_rings(std::span<const RingUse> rings) {
  add_to_hash(kinds_digest_.get(), rings.data(), rings.size_bytes());
  trace_.has_engine_words = true;
  for (const RingUse& ring : rings) {
    trace_.ring_references += ring.id != 0 ? 1 : 0;
    trace_.largest_scan = std::max(trace_.largest_scan, ring.table_pages);
  }
}

Trace Census::finish() {
  const XXH64_hash_t kinds = XXH3_64bits_digest(kinds_digest_.get());
  add_to_hash(pages_digest_.get(), &kinds, sizeof kinds);
  trace_.digest = fmt::format("{:016x}", XXH3_64bits_digest(pages_digest_.get()));
  return std::move(trace_);
}

}  // namespace poolbench
