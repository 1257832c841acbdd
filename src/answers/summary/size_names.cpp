#include "answers/summary/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/wording.hpp"
#include "poolbench/description.hpp"

namespace poolbench {
namespace {

using PoolOfTrace = std::pair<std::string, std::uint64_t>;  // digest and frames

// Curves, and results from before cells had a `size`, tell only their frames.
class SizeGuesser {
 public:
  explicit SizeGuesser(const std::vector<StudyCell>& cells) {
    for (const StudyCell& cell : cells) {
      TraceSizes& trace = traces_[cell.result->trace.digest];
      trace.pages = cell.result->trace.distinct_pages;
      trace.frames.insert(cell.result->frames);
      trace.bytes.insert(cell.result->bytes());
    }
    // Percentages of up to three digits, the roundest first.
    for (const int step : {100, 10, 1}) {
      for (const double divisor : {0.1, 1.0, 10.0, 100.0, 1e3, 1e4}) {
        for (int digits = 100; digits < 1000; digits += step) add_if_shared(digits / divisor);
      }
    }
  }

  [[nodiscard]] SizeName name_of(const CellResult& cell) const {
    if (all_have([&](const TraceSizes& trace) { return trace.frames.contains(cell.frames); })) {
      return {std::to_string(cell.frames)};
    }
    for (const double percent : shared_percents_) {
      if (frames_at(percent, cell.trace.distinct_pages) == cell.frames) {
        return {number_text(percent) + "%"};
      }
    }
    if (all_have([&](const TraceSizes& trace) { return trace.bytes.contains(cell.bytes()); })) {
      return {bytes_text(cell.bytes())};
    }
    return {rough_percent(100 * cell.share_of_pages()), false};
  }

 private:
  struct TraceSizes {
    std::uint64_t pages = 0;
    std::set<std::uint64_t> frames;
    std::set<double> bytes;
  };

  static std::uint64_t frames_at(double percent, std::uint64_t pages) {
    return std::max<std::uint64_t>(share_of(percent / 100, pages), 1);
  }

  // The nearest of 1, 3, 10, 30 and so on.
  static std::string rough_percent(double percent) {
    for (const double step : {0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0}) {
      if (percent < step * 1.8) return "about " + number_text(step) + "%";
    }
    return percent < 180 ? "about 100%" : "far over 100%";
  }

  template <class Test>
  [[nodiscard]] bool all_have(Test test) const {
    return std::ranges::all_of(traces_, [&](const auto& trace) { return test(trace.second); });
  }

  void add_if_shared(double percent) {
    const auto has_it = [&](const TraceSizes& trace) {
      return trace.frames.contains(frames_at(percent, trace.pages));
    };
    if (all_have(has_it)) shared_percents_.push_back(percent);
  }

  std::map<std::string, TraceSizes> traces_;
  std::vector<double> shared_percents_;
};

}  // namespace

std::vector<SizeName> name_sizes(const std::vector<StudyCell>& cells) {
  // Files may spell one size differently, and then the first that names it decides.
  std::map<PoolOfTrace, std::pair<std::size_t, Words>> requested;
  for (const StudyCell& cell : cells) {
    if (!cell.result->size) continue;
    const PoolOfTrace pool{cell.result->trace.digest, cell.result->frames};
    auto& [file, names] = requested.try_emplace(pool, cell.file, Words{}).first->second;
    if (file == cell.file && std::ranges::count(names, *cell.result->size) == 0) {
      names.push_back(*cell.result->size);
    }
  }
  std::optional<SizeGuesser> guesser;
  std::vector<SizeName> sizes;
  for (const StudyCell& cell : cells) {
    const CellResult& result = *cell.result;
    if (const auto known = requested.find({result.trace.digest, result.frames});
        known != requested.end()) {
      const Words& names = known->second.second;
      sizes.push_back({std::ranges::count(names, result.size) != 0 ? *result.size : names.front()});
    } else {
      if (!guesser) guesser.emplace(cells);
      sizes.push_back(guesser->name_of(result));
    }
  }
  return sizes;
}

std::string size_in_words(const std::string& size) {
  const std::optional<double> frames = parse_quantity(size);
  const bool is_count = frames && *frames >= 0 && *frames <= kLargestCount;
  return is_count ? counted(static_cast<std::uint64_t>(*frames), "frame") : size;
}

}  // namespace poolbench
