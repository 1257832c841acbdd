#include "record/polls/estimator.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <set>

namespace poolbench::postgres {
namespace {

Volume volume_of(const page_tag& tag) {
  return {{tag.database, tag.file, tag.tablespace}, tag.fork};
}

page_tag first_page_of(const RelationFile& table) {
  return {table.tablespace, table.database, table.file, 0, 0};
}

bool is_same_page(const page_tag& one, const page_tag& other) {
  return std::memcmp(&one, &other, sizeof one) == 0;
}

const PolledFrame* frame_at(const Poll& poll, std::uint32_t buffer) {
  const auto found = std::ranges::lower_bound(poll.frames, buffer, {}, &PolledFrame::buffer);
  return found != poll.frames.end() && found->buffer == buffer ? &*found : nullptr;
}

}  // namespace

bool were_counts_reset(const Poll& before, const Poll& after) {
  return std::ranges::any_of(before.databases, [&](const auto& database) {
    const auto now = after.databases.find(database.first);
    return now != after.databases.end() && (now->second.reset != database.second.reset ||
                                            now->second.references < database.second.references);
  });
}

Estimator::Estimator(Server server, PageSample sample, Poll first, Sink sink)
    : server_(std::move(server)),
      sample_(sample),
      sink_(std::move(sink)),
      last_(std::move(first)),
      stays_(last_.frames.size(), {.is_from_start = true}) {
  learn_ends();
}

double Estimator::add(Poll poll, bool follows_gap) {
  const std::vector<page_tag> gone = files_gone_in(poll);
  const HandPasses hand(evidence_for(poll, gone), server_.frames);
  std::vector<Stay> stays(poll.frames.size());
  if (were_counts_reset(last_, poll) || (follows_gap && hand.mean() > 1)) {
    ++totals_.intervals_left_out;
  } else {
    std::vector<Visit> visits = visits_to_frames(poll, hand, stays);
    count_interval(poll, hand,
                   static_cast<double>(std::ranges::count_if(visits, [](const Visit& visit) {
                     return visit.origin != Origin::kCached;
                   })));
    add_scans(poll, visits);
    std::ranges::stable_sort(visits, {}, &Visit::time);
    for (const Visit& visit : visits) emit(visit);
  }
  for (const page_tag& file : gone) {
    // The hand cannot have taken them all, so the file was dropped or emptied.
    const bool is_dropped = std::ranges::any_of(last_.frames, [&](const PolledFrame& frame) {
      return frame.page.file == file.file && frame.page.database == file.database &&
             frame.page.fork == file.fork && frame.usage > hand.at(frame.buffer);
    });
    if (!is_dropped) continue;
    volumes_.drop(file, [this](Page page) { sink_({page, {}, {Action::kDelete, false}}); });
    ends_.erase(volume_of(file));
  }
  last_ = std::move(poll);
  stays_ = std::move(stays);
  learn_ends();
  return hand.mean();
}

// The first page of each fork that had frames, and has none now.
std::vector<page_tag> Estimator::files_gone_in(const Poll& poll) const {
  std::set<Volume> seen;
  for (const PolledFrame& frame : poll.frames) seen.insert(volume_of(frame.page));
  std::vector<page_tag> gone;
  for (const PolledFrame& frame : last_.frames) {
    if (seen.insert(volume_of(frame.page)).second) gone.emplace_back(frame.page).block = 0;
  }
  return gone;
}

// A page proves nothing by leaving if it may have been in a ring, whose counts are 1, or if its
// whole file has left.
std::vector<FrameEvidence> Estimator::evidence_for(const Poll& poll,
                                                   const std::vector<page_tag>& gone) const {
  std::set<Volume> emptied;
  for (const page_tag& file : gone) emptied.insert(volume_of(file));
  std::vector<FrameEvidence> evidence;
  for (const PolledFrame& before : last_.frames) {
    const PolledFrame* now = frame_at(poll, before.buffer);
    if (now != nullptr && is_same_page(now->page, before.page)) {
      evidence.push_back({before.buffer, before.usage, std::max(before.usage - now->usage, 0)});
    } else if (!emptied.contains(volume_of(before.page))) {
      evidence.push_back({before.buffer, before.usage, before.usage == 1 ? 0 : before.usage + 1});
    }
  }
  return evidence;
}

std::vector<Estimator::Visit> Estimator::visits_to_frames(const Poll& poll, const HandPasses& hand,
                                                          std::vector<Stay>& stays) {
  constexpr int kMostHidden = 8;  // for each pass of the hand
  std::vector<Visit> visits;
  for (std::size_t at = 0; at < poll.frames.size(); ++at) {
    const PolledFrame& now = poll.frames[at];
    const PolledFrame* before = frame_at(last_, now.buffer);
    const int passes = hand.at(now.buffer);
    if (before == nullptr || !is_same_page(before->page, now.page)) {
      const int since_load = std::clamp(passes - (before != nullptr ? before->usage : 0) - 1, 0, 1);
      const auto count = static_cast<std::uint32_t>(std::max(1, now.usage + since_load));
      const auto end = ends_.find(volume_of(now.page));
      const bool is_new = now.is_dirty && (end == ends_.end() || now.page.block >= end->second);
      visits.push_back({dice_.fraction(), now.page, is_new ? Origin::kNew : Origin::kRead, count});
      continue;
    }
    Stay& stay = stays[at] = stays_[before - last_.frames.data()];
    int count = std::max(0, now.usage - before->usage + passes);
    stay.references += count;
    if (now.usage < kMostUsage) {
      stay.passes_below_most += hand.mean();
    } else {
      const double rate =
          std::min<double>(kMostHidden, (stay.references + 0.5) / (stay.passes_below_most + 0.5));
      for (int draw = 0; draw < 2 * kMostHidden; ++draw)
        count += dice_.chance(rate * hand.mean() / (2 * kMostHidden)) ? 1 : 0;
    }
    for (; count != 0; --count) visits.push_back({dice_.fraction(), now.page});
  }
  return visits;
}

void Estimator::count_interval(const Poll& poll, const HandPasses& hand, double loads) {
  constexpr double kMostPasses = 1.5;  // at 1.7, real servers were 14% off at half the size
  for (const auto& [number, now] : poll.databases) {
    const auto found = last_.databases.find(number);
    const PolledDatabase before = found != last_.databases.end() ? found->second : PolledDatabase{};
    totals_.server_references += now.references - before.references;
    totals_.server_reads += now.reads - before.reads;
  }
  const double seconds = poll.seconds - last_.seconds;
  const auto full =
      static_cast<double>(std::ranges::count(poll.frames, kMostUsage, &PolledFrame::usage));
  totals_.seconds += seconds;
  totals_.full_frames += (full - totals_.full_frames) * seconds / totals_.seconds;
  totals_.passes += hand.mean();
  totals_.loads += loads;
  totals_.hurried_loads += hand.mean() > kMostPasses ? loads : 0;
}

// A backend reports its counts once a second at most, so the scans are spread over the next second.
void Estimator::add_scans(const Poll& poll, std::vector<Visit>& visits) {
  constexpr double kMostCachedScans = 50;  // in one interval
  for (const auto& [file, now] : poll.tables) {
    const auto before = last_.tables.find(file);
    if (before == last_.tables.end() || now.rows_on_page <= 0) continue;
    ScannedTable& table = scanned_[file];
    const double pages = static_cast<double>(std::max<std::int64_t>(
                             now.scanned_rows - before->second.scanned_rows, 0)) /
                         now.rows_on_page;
    table.scanned_pages += pages;
    table.references += static_cast<double>(now.references - before->second.references);
    table.scanners += static_cast<double>(now.scanners - before->second.scanners);
    table.owed_scans += pages / ends_.at({file, 0});
    double scans = std::floor(
        std::min(table.owed_scans * std::min(poll.seconds - last_.seconds, 1.0) + dice_.fraction(),
                 table.owed_scans + 0.5));
    scans = std::max(scans, 0.0);
    table.owed_scans -= scans;
    if (scans > kMostCachedScans && now.reads - before->second.reads < now.pages) {
      scans = kMostCachedScans;  // more would only lengthen the trace, for any pool this large
      totals_.has_dropped_scans = true;
    }
    for (auto left = static_cast<std::uint64_t>(scans); left != 0; --left) {
      visits.push_back({.time = dice_.fraction(), .page = first_page_of(file), .is_scan = true});
    }
  }
}

void Estimator::learn_ends() {
  for (const auto& [file, table] : last_.tables)
    ends_[{file, 0}] = std::max(ends_[{file, 0}], table.pages);
  for (const PolledFrame& frame : last_.frames) {
    std::uint32_t& end = ends_[volume_of(frame.page)];
    end = std::max(end, frame.page.block + 1);
  }
}

void Estimator::finish() {
  for (const auto& [file, table] : scanned_) {
    for (auto left = std::llround(table.owed_scans); left > 0 && last_.tables.contains(file);
         --left)
      emit_scan(first_page_of(file));
  }
  // While the hand stands still, the pages in use stay at the most and show no reference.
  for (const PolledFrame& frame : last_.frames) {
    if (totals_.passes < 1 && frame.usage == kMostUsage)
      emit_reference(frame.page, Origin::kCached);
  }
}

void Estimator::emit(const Visit& visit) {
  if (visit.is_scan) return emit_scan(visit.page);
  totals_.new_pages += visit.origin == Origin::kNew ? 1 : 0;
  for (std::uint32_t at = 0; at < visit.count; ++at)
    emit_reference(visit.page, at == 0 ? visit.origin : Origin::kCached);
}

// The counters lag, so the pool may hold a table's pages because of the very first scan.
void Estimator::emit_scan(const page_tag& table) {
  const Volume volume = volume_of(table);
  const bool is_first = !std::exchange(scanned_[volume.relation].was_scanned, true);
  std::set<std::uint32_t> cached;
  for (std::size_t at = 0; at < last_.frames.size(); ++at) {
    const page_tag& page = last_.frames[at].page;
    if (is_same_page({page.tablespace, page.database, page.file, page.fork, 0}, table) &&
        (!is_first || stays_[at].is_from_start)) {
      cached.insert(page.block);
    }
  }
  const std::uint32_t pages = ends_.at(volume);
  // The processes of a parallel scan take turns, each with a ring of its own.
  const ScannedTable& scanned = scanned_[volume.relation];
  const auto processes = static_cast<std::uint32_t>(
      std::clamp(std::round(scanned.scanners * pages / scanned.scanned_pages), 1.0,
                 1.0 + server_.scan_workers));
  RingUse ring{0, std::max(server_.scan_ring / sample_.step, 1U),
               std::max(pages / sample_.step, 1U), server_.backends, RingKind::kScan};
  std::uint32_t turn = 0;
  for (page_tag page = table; page.block < pages; ++page.block) {
    if (!sample_.has(page.file, page.block)) continue;
    ring.id = rings_ + 1 + turn++ % processes;
    emit_reference(page, cached.contains(page.block) ? Origin::kCached : Origin::kRead, ring);
  }
  rings_ += processes;
}

void Estimator::emit_reference(const page_tag& tag, Origin origin, const RingUse& ring) {
  const Page page = volumes_.page_of(tag);
  volumes_.mark_used(page);
  ++totals_.references;
  sink_({page, ring, EventKind().with(origin)});
}

std::function<bool(const RecordedEvent&)> Estimator::needless_events() {
  constexpr double kNearlyOnly = 0.8;
  std::set<std::uint32_t> volumes;
  for (const auto& [file, table] : scanned_) {
    if (table.was_scanned && table.scanned_pages >= kNearlyOnly * table.references)
      volumes.insert(volumes_.page_of(first_page_of(file)).volume);
  }
  return [volumes](const RecordedEvent& event) {
    return event.ring.id == 0 && event.kind.is_reference() && volumes.contains(event.page.volume);
  };
}

JudgedSizes judged_sizes(const EstimateTotals& totals, std::uint32_t frames, PageSample sample) {
  constexpr double kLoadsForEachFrame = 6;
  constexpr double kMostHurried = 0.2;
  constexpr double kRoomForFull = 1.5;
  const auto most =
      frames + static_cast<std::uint64_t>(totals.loads * sample.step / kLoadsForEachFrame);
  if (totals.hurried_loads > kMostHurried * totals.loads) {
    return {frames, most,
            "the pool turned over too fast for the polls; a larger --budget makes them quicker"};
  }
  if (totals.passes < 2)
    return {frames, most,
            "the pool has hardly turned over, so polls cannot tell how hot its pages are"};
  if (totals.has_dropped_scans)
    return {frames, most, "cached tables were scanned too often to keep every scan"};
  const auto least = static_cast<std::uint64_t>(kRoomForFull * totals.full_frames * sample.step);
  if (least <= frames / 4) return {frames / 4, most};
  return {std::min<std::uint64_t>(least, frames), most,
          "they would evict pages that stay at the highest usage count, whose references polls "
          "cannot count"};
}

}  // namespace poolbench::postgres
