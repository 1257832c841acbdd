#include "replay/analysis/partitions.hpp"

#include <bit>
#include <numeric>
#include <queue>

#include "base/wording.hpp"
#include "os/interrupt.hpp"
#include "replay/analysis/lru_stack.hpp"

namespace poolbench {
namespace {

FlatArray<std::uint64_t> references_by_page(const Trace& trace) {
  constexpr std::size_t kLookahead = 32;
  FlatArray<std::uint64_t> counts(trace.distinct_pages());
  ChunkReader reader;
  for (std::size_t chunk = 0; chunk < trace.events.chunks(); ++chunk) {
    const Batch batch = reader.read(trace.events, chunk);
    for (std::size_t at = 0; at < batch.size(); ++at) {
      if (at + kLookahead < batch.size())
        prefetch_element(counts, index(batch.pages[at + kLookahead]));
      counts[index(batch.pages[at])] += batch.kind(at).is_reference() ? 1 : 0;
    }
  }
  return counts;
}

struct KeyedPage {
  std::uint64_t key;
  PageId page;
};

// A digit at a time, and only the digits in which the keys differ.
FlatArray<KeyedPage> pages_by_key(const PageKeys& keys) {
  constexpr unsigned kDigitBits = 11;
  constexpr std::uint64_t kDigit = (1U << kDigitBits) - 1;
  FlatArray<KeyedPage> pages(keys.keys.size());
  FlatArray<KeyedPage> sorted(pages.size());
  std::uint64_t differing = 0;
  for (std::uint32_t page = 0; page < pages.size(); ++page) {
    pages[page] = {keys.keys[page], PageId{page}};
    differing |= keys.keys[page] ^ keys.keys[0];
  }
  for (unsigned shift = 0; shift < 64; shift += kDigitBits) {
    if ((differing >> shift & kDigit) == 0) continue;
    std::vector<std::uint32_t> next(kDigit + 2);
    for (const KeyedPage& each : pages) ++next[(each.key >> shift & kDigit) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const KeyedPage& each : pages) sorted[next[each.key >> shift & kDigit]++] = each;
    pages.swap(sorted);
  }
  return pages;
}

struct RangeCut {
  double gain = 0;
  std::uint32_t first = 0;
  std::uint32_t at = 0;
  std::uint32_t end = 0;

  bool operator<(const RangeCut& other) const {
    return std::pair(gain, other.first) < std::pair(other.gain, first);
  }
};

// As in a regression tree: the cut that leaves the two sides most unlike, for their sizes.
// `heat_before` sums the logarithms of the pages' references.
RangeCut best_cut(const FlatArray<KeyedPage>& pages, const FlatArray<std::uint64_t>& heat_before,
                  std::uint32_t first, std::uint32_t end) {
  constexpr double kWorthOfJump = 4;
  constexpr std::uint64_t kLeastJump = 64;  // times the mean step between the range's numbers
  const double count = end - first;
  const double share = count / static_cast<double>(pages.size());
  const std::uint64_t mean_step = (pages[end - 1].key - pages[first].key) / (end - first) + 1;
  RangeCut best{0, first, first, end};
  for (std::uint32_t at = first + 1; at < end; ++at) {
    const double left = at - first;
    const double right = end - at;
    const double contrast = static_cast<double>(heat_before[at] - heat_before[first]) / left -
                            static_cast<double>(heat_before[end] - heat_before[at]) / right;
    const bool jumps = (pages[at].key - pages[at - 1].key) / kLeastJump >= mean_step;
    const double gain =
        left * right / count * (contrast * contrast + share * share + (jumps ? kWorthOfJump : 0));
    if (gain > best.gain) best = {gain, first, at, end};
  }
  return best;
}

}  // namespace

std::string Partition::name(std::size_t first, std::size_t last) const {
  const std::string& from = rows[first].first;
  const std::string& to = rows[last].last;
  if (to.empty()) return "over " + from;
  return from == to ? from : from + " to " + to;
}

Spooled<std::uint32_t> reuse_distances(const Trace& trace) {
  Spooled<std::uint32_t> all;
  LruStack stack(trace.distinct_pages());
  std::vector<bool> is_deleted(trace.deletes != 0 ? trace.distinct_pages() : 0);
  ChunkReader reader;
  std::vector<std::uint32_t> distances;
  for (std::size_t chunk = 0; chunk < trace.events.chunks(); ++chunk) {
    throw_if_interrupted();
    const Batch batch = reader.read(trace.events, chunk);
    distances.resize(batch.size());
    stack.reference(batch, distances.data());
    for (std::size_t at = 0; trace.deletes != 0 && at < batch.size(); ++at) {
      if (is_deleted[index(batch.pages[at])]) distances[at] = 0;
      is_deleted[index(batch.pages[at])] = batch.kind(at).action() == Action::kDelete;
    }
    all.store(chunk, distances);
  }
  return all;
}

ReuseClasses::ReuseClasses(std::uint32_t frames) : Partition{{{"first use", "first use"}}} {
  limits_.fill(UINT32_MAX);
  limits_[0] = 0;
  std::string first = "0";
  for (const double pools : {0.25, 0.5, 1.0, 2.0, 4.0, 8.0}) {
    limits_[rows.size()] = static_cast<std::uint32_t>(std::min<double>(pools * frames, UINT32_MAX));
    rows.push_back({first, number_text(pools) + "x"});
    first = rows.back().last;
  }
  rows.push_back({first, ""});
}

Phases::Phases(const Trace& trace, std::uint64_t warmup, std::uint64_t most) {
  const std::uint64_t length = trace.references - warmup;
  const std::uint64_t count = std::min(most, length);
  for (std::uint64_t row = 1, first = warmup + 1; row <= count; ++row, first = ends_.back() + 1) {
    ends_.push_back(warmup + row * length / count);
    rows.push_back({with_commas(first), with_commas(ends_.back())});
  }
}

PageRanges::PageRanges(const Trace& trace) : starts_{0} {
  constexpr std::size_t kMostRanges = 10;
  const PageKeys keys = trace.keys.load();
  const FlatArray<KeyedPage> pages = pages_by_key(keys);
  const FlatArray<std::uint64_t> references = references_by_page(trace);
  FlatArray<std::uint32_t> ranks(pages.size());
  FlatArray<std::uint64_t> heat_before(pages.size() + 1);
  for (std::uint32_t rank = 0; rank < pages.size(); ++rank) {
    ranks[index(pages[rank].page)] = rank;
    heat_before[rank + 1] = heat_before[rank] + std::bit_width(references[index(pages[rank].page)]);
  }
  ranks_.store_all(ranks);
  references_.store_all(references);

  std::priority_queue<RangeCut> cuts;
  cuts.push(best_cut(pages, heat_before, 0, trace.distinct_pages()));
  while (starts_.size() < kMostRanges && cuts.top().gain > 0) {
    const RangeCut cut = cuts.top();
    cuts.pop();
    starts_.push_back(cut.at);
    cuts.push(best_cut(pages, heat_before, cut.first, cut.at));
    cuts.push(best_cut(pages, heat_before, cut.at, cut.end));
  }
  std::ranges::sort(starts_);
  for (std::size_t row = 0; row < starts_.size(); ++row) {
    const std::size_t end = row + 1 < starts_.size() ? starts_[row + 1] : pages.size();
    rows.push_back(
        {to_utf8(keys.label(pages[starts_[row]].page)), to_utf8(keys.label(pages[end - 1].page))});
  }
}

}  // namespace poolbench
