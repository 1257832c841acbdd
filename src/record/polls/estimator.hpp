// From polls to references. It does no I/O, and the same polls give the same references.
//
// A reference raises its frame's usage count, up to 5, and the clock's hand lowers it. So once it
// is known how often the hand passed a frame, the change in its count tells its references. A count
// that ends at 5 may hide more, which are drawn at the rate that the page has shown. A scan through
// a ring leaves almost no mark, so scans come from the tables' counters.
#pragma once

#include <functional>
#include <optional>

#include "poolbench/toolkit/random.hpp"
#include "record/polls/hand_passes.hpp"
#include "record/polls/poll.hpp"
#include "record/postgres/event_spool.hpp"
#include "record/postgres/server.hpp"

namespace poolbench::postgres {

/// Of the intervals so far. The server's counts are whole, and the rest are of the sample.
struct EstimateTotals {
  double seconds = 0;
  std::int64_t server_references = 0;
  std::int64_t server_reads = 0;  ///< in 15, with the new pages
  std::uint64_t references = 0;
  std::uint64_t new_pages = 0;
  double loads = 0;          ///< the pages that came into the pool
  double hurried_loads = 0;  ///< those of intervals in which the hand went too far to follow
  double passes = 0;         ///< of the hand
  double full_frames = 0;    ///< the mean number whose count stayed at its most
  bool has_dropped_scans = false;
  std::uint64_t intervals_left_out = 0;
};

class Estimator {
 public:
  using Sink = std::function<void(const RecordedEvent&)>;

  Estimator(Server server, PageSample sample, Poll first, Sink sink);

  /// Returns how often the hand went round since the last poll. The interval is left out if its
  /// counts were reset, or if it `follows_gap` and too much has changed.
  double add(Poll poll, bool follows_gap = false);
  void finish();

  [[nodiscard]] const EstimateTotals& totals() const { return totals_; }
  [[nodiscard]] const Poll& last_poll() const { return last_; }
  [[nodiscard]] const Volumes& volumes() const { return volumes_; }
  /// Tells the events to leave out after all: what polls saw of a table that is nearly only
  /// scanned, which its scans account for.
  [[nodiscard]] std::function<bool(const RecordedEvent&)> needless_events();

 private:
  // Since the frame's page was loaded.
  struct Stay {
    double references = 0;
    double passes_below_most = 0;
    bool is_from_start = false;
  };
  struct ScannedTable {
    double owed_scans = 0;
    double scanned_pages = 0;
    double references = 0;
    double scanners = 0;
    bool was_scanned = false;
  };
  // References that stay together.
  struct Visit {
    double time = 0;
    page_tag page{};
    Origin origin = Origin::kCached;
    std::uint32_t count = 1;
    bool is_scan = false;  // of the page's whole table
  };

  [[nodiscard]] std::vector<FrameEvidence> evidence_for(const Poll& poll,
                                                        const std::vector<page_tag>& gone) const;
  [[nodiscard]] std::vector<page_tag> files_gone_in(const Poll& poll) const;
  std::vector<Visit> visits_to_frames(const Poll& poll, const HandPasses& hand,
                                      std::vector<Stay>& stays);
  void add_scans(const Poll& poll, std::vector<Visit>& visits);
  void count_interval(const Poll& poll, const HandPasses& hand, double loads);
  void learn_ends();
  void emit(const Visit& visit);
  void emit_scan(const page_tag& table);
  void emit_reference(const page_tag& page, Origin origin, const RingUse& ring = {});

  Server server_;
  PageSample sample_;
  Sink sink_;
  Poll last_;
  std::vector<Stay> stays_;               // one for each of last_'s frames
  std::map<Volume, std::uint32_t> ends_;  // past the last block that each is known to have
  std::map<RelationFile, ScannedTable> scanned_;
  Volumes volumes_;
  EstimateTotals totals_;
  Random dice_{1};
  std::uint32_t rings_ = 0;
};

/// The pool sizes, in real frames, that the references so far can speak for.
struct JudgedSizes {
  std::uint64_t least = 0;
  std::uint64_t most = 0;
  std::string why_no_less{};  ///< empty if a quarter of the pool can be judged
};
JudgedSizes judged_sizes(const EstimateTotals& totals, std::uint32_t frames, PageSample sample);

}  // namespace poolbench::postgres
