#include "sources/packed/audit.hpp"

#include <cstring>

#include "base/instructions.hpp"
#include "poolbench/toolkit/random.hpp"
#include "sources/packed/blocks.hpp"

namespace poolbench {
namespace {

bool is_valid_kind(EventKind kind) {
  if (kind.action() == Action::kDelete) return kind == EventKind(Action::kDelete, false);
  if (kind.action() == Action::kUnpin) return kind.bits() < EventKind().as_held().bits();
  return (kind.is_write() || kind.logging() == Logging::kUnknown) && kind.origin() <= Origin::kNew;
}

bool is_valid_ring(const RingUse& ring, EventKind kind) {
  if (ring.id == 0) return ring == RingUse{};
  return kind.is_reference() && ring.frames != 0 && ring.kind != RingKind::kNone &&
         ring.kind <= RingKind::kVacuum;
}

bool are_distinct_up_to(const FlatArray<std::uint64_t>& keys, std::uint64_t largest) {
  FlatArray<std::uint64_t> seen(largest / 64 + 1);
  for (const std::uint64_t key : keys) {
    const std::uint64_t bit = std::uint64_t{1} << (key % 64);
    if (((seen[key / 64] ^= bit) & bit) == 0) return false;
  }
  return true;
}

bool are_distinct(const FlatArray<std::uint64_t>& keys) {
  constexpr std::size_t kLookahead = 32;
  // Where keys are close together, a bitmap is no larger than the table below, and quicker.
  const std::uint64_t largest = keys.empty() ? 0 : std::ranges::max(keys);
  if (largest / 64 < keys.size()) return are_distinct_up_to(keys, largest);
  // A slot holds a page's number plus 1. Its high bits hold a hash, which saves most key lookups.
  const auto id_mask = static_cast<std::uint32_t>(std::bit_ceil(keys.size() + 1) - 1);
  FlatArray<std::uint32_t> slots(2 * keys.size());
  const auto home_of = [&](std::size_t page) {
    return scale_to(scramble(keys[page]), slots.size());
  };
  for (std::size_t page = 0; page < keys.size(); ++page) {
    if (page + kLookahead < keys.size()) prefetch_element(slots, home_of(page + kLookahead));
    const std::uint32_t tag = static_cast<std::uint32_t>(scramble(keys[page])) & ~id_mask;
    std::size_t at = home_of(page);
    for (; slots[at] != 0; at = at + 1 == slots.size() ? 0 : at + 1) {
      if ((slots[at] & ~id_mask) == tag && keys[(slots[at] & id_mask) - 1] == keys[page]) {
        return false;
      }
    }
    slots[at] = tag | static_cast<std::uint32_t>(page + 1);
  }
  return true;
}

// An id has a gap before it if it is past the next new one, which is `seen`.
bool has_gap(std::span<const PageId> pages, std::uint64_t& seen) {
  bool found = false;
  for (const PageId page : pages) {
    found |= index(page) > seen;
    seen += index(page) >= seen ? 1 : 0;
  }
  return found;
}

// The same, eight at a time. A lane of `largest` covers all the ids before its own.
bool has_gap_in_eights(std::span<const PageId> pages, std::uint64_t& seen) {
  using Eight = std::uint32_t __attribute__((vector_size(32)));
  if (pages.size() < 16 || seen >= UINT32_MAX - pages.size()) return has_gap(pages, seen);
  if (has_gap(pages.first(8), seen)) return true;
  Eight largest = Eight{} + static_cast<std::uint32_t>(seen - 1);
  Eight gaps{};
  Eight ids{};
  std::size_t at = 8;
  for (; at + 8 <= pages.size(); at += 8) {
    Eight window{};
#pragma GCC unroll 8
    for (std::size_t back = 1; back <= 8; ++back) {
      std::memcpy(&ids, &pages[at - back], sizeof ids);
      window = window > ids ? window : ids;
    }
    largest = largest > window ? largest : window;
    std::memcpy(&ids, &pages[at], sizeof ids);
    const Eight next = largest + 1;
    gaps |= (ids > next ? ids : next) - next;
  }
  for (int lane = 0; lane < 8; ++lane) {
    if (gaps[lane] != 0) return true;
  }
  seen = std::max(largest[7], ids[7]) + 1;
  return has_gap(pages.subspan(at), seen);
}

}  // namespace

std::optional<std::uint64_t> pages_seen_after(std::span<const PageId> pages, std::uint64_t seen,
                                              bool is_portable) {
  bool found = false;
  run_on_best_instructions(
      [&](auto is_plain) {
        found = is_plain() ? has_gap(pages, seen) : has_gap_in_eights(pages, seen);
      },
      is_portable);
  return found ? std::nullopt : std::optional(seen);
}

void EventAudit::check(const Batch& chunk, unsigned kind_bits) {
  const std::optional<std::uint64_t> seen = pages_seen_after(chunk.pages, pages_seen_);
  if (!seen) fail_packed("its pages are not numbered in order of first use");
  if (*seen > pages_) fail_packed("it uses more pages than it has keys");
  if (kind_bits > EventKind(Action::kReference, true, Hint::kHate).bits() || !chunk.rings.empty()) {
    check_with_care(chunk);
  }
  pages_seen_ = *seen;
}

void EventAudit::check_with_care(const Batch& chunk) {
  bool has_ring = false;
  for (std::size_t at = 0; at < chunk.size(); ++at) {
    const EventKind kind = chunk.kind(at);
    if (!is_valid_kind(kind)) fail_packed("an event is of no known kind");
    if (!is_valid_ring(chunk.ring(at), kind)) fail_packed("an event's ring is not valid");
    has_ring = has_ring || chunk.ring(at).id != 0;
    if (index(chunk.pages[at]) == pages_seen_) {
      if (!kind.is_reference()) fail_packed("a page is unpinned or deleted before it is used");
      ++pages_seen_;
    }
    if (kind.action() != Action::kReference) follow_pins(chunk.pages[at], kind.action());
  }
  if (!chunk.rings.empty() && !has_ring) fail_packed("a block of rings names none");
}

void EventAudit::follow_pins(PageId page, Action action) {
  pins_.resize(pages_);
  std::uint32_t& pins = pins_[index(page)];
  if (action == Action::kPin && ++pins == 0) fail_packed("a page has 2^32 pins");
  if (action == Action::kUnpin && pins-- == 0) fail_packed("a page is unpinned, but has no pin");
  if (action == Action::kDelete && pins != 0) fail_packed("a pinned page is deleted");
}

void EventAudit::finish() const {
  if (pages_seen_ != pages_) fail_packed("it has keys of pages that it never uses");
}

void audit_keys(const SpooledKeys& keys) {
  PageKeys loaded;
  try {
    loaded = keys.load();
  } catch (const InputError& error) {
    fail_packed(error.what());
  }
  const auto is_named = [&](std::uint64_t key) { return loaded.names.knows(key); };
  if (keys.are_names() && !std::ranges::all_of(loaded.keys, is_named)) {
    fail_packed("a key has no name");
  }
  if (!are_distinct(loaded.keys)) fail_packed("two pages have one key");
}

}  // namespace poolbench
