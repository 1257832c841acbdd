#include "replay/analysis/opt_stack.hpp"

#include <utility>

namespace poolbench {

// Frames that were never used have been idle since before the first reference.
OptStack::OptStack(const Trace& trace, std::span<const std::uint32_t> sizes)
    : trace_(&trace),
      sizes_(static_cast<std::uint8_t>(sizes.size())),
      idle_(sizes.back() + std::size_t{3} * trace.distinct_pages() + 2),
      slots_(trace.distinct_pages()) {
  for (std::uint8_t size = sizes_; size-- != 0;) {
    for (std::uint32_t frame = size == 0 ? 1 : sizes[size - 1]; frame < sizes[size]; ++frame) {
      idle_.lower(++latest_slot_, size);
    }
  }
}

void OptStack::reference(const Batch& batch, std::uint32_t* depths) {
  constexpr std::size_t kLookahead = 16;
  for (std::size_t at = 0; at < batch.size(); ++at) {
    if (at + kLookahead < batch.size()) {  // first a page's slot; later, what is at that slot
      prefetch_element(slots_, index(batch.pages[at + kLookahead]));
      idle_.prefetch(slots_[index(batch.pages[at + kLookahead / 2])]);
    }
    depths[at] = batch.kind(at).is_reference() ? reference(batch.pages[at]) : 0;
  }
}

std::uint32_t OptStack::reference(PageId page) {
  ++time_;
  if (page == latest_page_) return 1;
  if (latest_slot_ + 1 == idle_.size()) compact();
  latest_page_ = page;
  std::size_t at = std::exchange(slots_[index(page)], ++latest_slot_);
  if (at == 0) return 0;

  // Going back, each time that reaches a smaller pool is taken by the sizes that have none yet.
  std::uint8_t first_hit = MinTree::kEmpty;
  while (first_hit != 0 && at > none_up_to_[first_hit]) {
    const std::size_t found = idle_.last_below(first_hit, at);
    if (found == MinTree::kNone) {
      none_up_to_[first_hit] = at;
      break;
    }
    at = found;
    idle_.raise(at, std::exchange(first_hit, idle_[at]));
  }
  idle_.lower(latest_slot_ - 1, first_hit);
  return std::min(first_hit, sizes_) + 1;
}

// Keeps only the slots at which a frame fell idle, and the latest. A page moves back to the last of
// those, which changes nothing for it.
void OptStack::compact() {
  MinTree kept(idle_.size() - 1);
  FlatArray<std::uint32_t> moved_to(idle_.size());
  std::uint32_t last = 1;
  for (std::size_t slot = 1; slot < idle_.size(); ++slot) {
    if (idle_[slot] != MinTree::kEmpty) kept.lower(++last, idle_[slot]);
    moved_to[slot] = last;
  }
  for (std::uint64_t& slot : slots_) slot = moved_to[slot];
  slots_[index(latest_page_)] = latest_slot_ = std::uint64_t{last} + 1;
  idle_ = std::move(kept);
  none_up_to_ = {};
}

// As policies/opt.cpp ranks them: by their next use, and then the most recent first.
std::vector<PageId> OptStack::dearest_first() const {
  FlatArray<std::uint64_t> values(slots_.size());
  std::uint64_t time = 0;
  for_each_event(trace_->events, [&](PageId page, EventKind /*kind*/) {
    std::uint64_t& value = values[index(page)];
    ++time;
    value = std::max(value, time <= time_ ? time : kNever - time);
  });
  std::vector<PageId> pages;
  for (std::uint32_t page = 0; page < slots_.size(); ++page) {
    if (slots_[page] != 0) pages.push_back(PageId{page});
  }
  std::ranges::sort(pages, std::greater{}, [&](PageId page) { return values[index(page)]; });
  return pages;
}

}  // namespace poolbench
