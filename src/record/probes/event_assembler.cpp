#include "record/probes/event_assembler.hpp"

namespace poolbench::postgres {

using Entry = RecentEvents::Entry;

bool EventAssembler::Announcement::covers(const page_tag& page) const {
  if (first.block == TAG_ANY) return pages != 0;
  return page.block - first.block < pages && page.file == first.file && page.fork == first.fork &&
         page.database == first.database;
}

RingUse EventAssembler::Announcement::take(const page_tag& page) {
  if (!covers(page)) {
    pages = 0;
    return {};
  }
  if (first.block == TAG_ANY) {
    --pages;
  } else {
    pages -= page.block + 1 - first.block;
    first.block = page.block + 1;
  }
  return ring;
}

void EventAssembler::add(const probe_event& event) {
  if (event.backend == server_.own_backend) return;
  Backend& backend = backends_[event.backend];
  switch (event.kind) {
    case PROBE_LOOKUP:
    case PROBE_HELD_LOOKUP: return add_lookup(event, backend);
    case PROBE_INSERT: return add_insert(event, backend);
    case PROBE_EXTEND: return add_extend(event, backend);
    case PROBE_DIRTY:
    case PROBE_HINT: return add_write(event, backend);
    case PROBE_LOG: return add_log(backend);
    case PROBE_STRATEGY: return add_strategy(event, backend);
    case PROBE_NEW_STRATEGY: return backend.rings.forget(event.strategy);
    case PROBE_SCAN: return add_scan(event, backend);
    default:
      volumes_.drop(event.page, [&](Page page) {
        recent_.append({.page = page, .kind = {Action::kDelete, false}}, event.backend);
      });
  }
}

Entry& EventAssembler::append(const probe_event& event, EventKind kind, RingUse ring) {
  const Page page = volumes_.page_of(event.page);
  volumes_.mark_used(page);
  ++tally_.references;
  return recent_.append({page, ring, kind}, event.backend);
}

void EventAssembler::add_lookup(const probe_event& event, Backend& backend) {
  // Since version 16 a new page is not looked up, so a lookup ends the making of new pages,
  // even if the server made fewer than it announced.
  if (server_.major_version >= 16 && backend.announced.first.block == TAG_ANY) {
    backend.announced = {};
  }
  const EventKind kind = event.kind == PROBE_HELD_LOOKUP ? EventKind().as_held() : EventKind();
  const Entry& entry = append(event, kind, backend.announced.take(event.page));
  backend.last_page = entry.event.page;
  backend.last_time = entry.time;
  backend.changes.clear();
}

void EventAssembler::add_insert(const probe_event& event, Backend& backend) {
  const Page page = volumes_.page_of(event.page);
  if (backend.last_time == 0 || backend.last_page != page) {
    // With no lookup before it, this is a new page, or a miss from just before the recording.
    if (server_.major_version < 16 || backend.last_time == 0) return;
    append(event, EventKind().with(Origin::kNew), backend.announced.take(event.page));
    ++tally_.new_pages;
    return;
  }
  Entry* lookup = recent_.at(backend.last_time);
  if (lookup == nullptr) {
    ++tally_.lost;
    return;
  }
  // Several backends may miss a page at once, and only the first to insert it reads it.
  if (lookup->loaded_at != 0 ||
      recent_.find(page, [&](const Entry& other) { return other.loaded_at >= lookup->time; })) {
    return;
  }
  lookup->event.kind = lookup->event.kind.with(Origin::kRead);
  lookup->loaded_at = recent_.now();
  ++tally_.reads;
}

// In version 15 a new page first looks like any other miss.
void EventAssembler::add_extend(const probe_event& event, const Backend& backend) {
  Entry* lookup = recent_.at(backend.last_time);
  if (lookup == nullptr || lookup->event.kind.origin() != Origin::kRead ||
      backend.last_page != volumes_.page_of(event.page)) {
    return;
  }
  lookup->event.kind = lookup->event.kind.with(Origin::kNew);
  --tally_.reads;
  ++tally_.new_pages;
}

void EventAssembler::add_write(const probe_event& event, Backend& backend) {
  Entry* latest = recent_.find(volumes_.page_of(event.page), [](const Entry&) { return true; });
  // The pin is older than the recording, or than its recent events.
  if (latest == nullptr) latest = &append(event, EventKind().as_held(), {});
  tally_.writes += latest->event.kind.is_write() ? 0 : 1;
  latest->event.kind = latest->event.kind.as_write();

  // A hint is logged at once or never, and no record changes more than a few dozen pages.
  constexpr std::size_t kMostChanges = 64;
  const bool follows_hint = std::exchange(backend.has_hinted, event.kind == PROBE_HINT);
  if (follows_hint || backend.has_hinted || backend.changes.size() == kMostChanges) {
    backend.changes.clear();
  }
  backend.changes.push_back(latest->time);
}

// A backend logs a change before it looks up any other page.
void EventAssembler::add_log(Backend& backend) {
  for (const std::uint64_t time : std::exchange(backend.changes, {})) {
    if (Entry* entry = recent_.at(time)) entry->is_logged = true;
  }
}

void EventAssembler::add_strategy(const probe_event& event, Backend& backend) {
  if (event.strategy == STRATEGY_NONE) return;
  // Before 17 the scan has just announced the page, and it knows the table's size too.
  if (server_.major_version < 17 && event.strategy == STRATEGY_BULK_READ &&
      backend.announced.covers(event.page)) {
    return;
  }
  backend.announced = {event.page, event.pages,
                       backend.rings.of_strategy(event, server_, last_ring_id_)};
}

// Since version 17 a scan reads ahead, so its probe fires after the page's lookup, not before.
void EventAssembler::add_scan(const probe_event& event, Backend& backend) {
  const RingUse ring = backend.rings.of_scan(event, server_, last_ring_id_);
  if (server_.major_version < 17) {
    backend.announced = {event.page, 1, ring};
    return;
  }
  Entry* own = recent_.find(volumes_.page_of(event.page),
                            [&](const Entry& entry) { return entry.backend == event.backend; });
  if (own == nullptr) return;
  if (own->event.ring.id == 0) own->event.ring = ring;
  if (own->event.ring.kind == RingKind::kScan) own->event.ring.table_pages = ring.table_pages;
}

}  // namespace poolbench::postgres
