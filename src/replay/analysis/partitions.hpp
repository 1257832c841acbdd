// Ways to part a trace's references into a few rows, which are the same under every policy.
#pragma once

#include <array>

#include "trace/trace.hpp"

namespace poolbench {

/// Rows that follow each other, so that any run of them has a name too.
struct Partition {
  struct Row {
    std::string first;
    std::string last;  ///< empty if there is no end
  };
  std::vector<Row> rows{};

  /// "1,001 to 3,000"
  [[nodiscard]] std::string name(std::size_t first, std::size_t last) const;
};

/// For each event, how many distinct pages were used since its page last was, that page included.
/// It is 0 for a first use, for the first after a delete, and for an event that is no reference.
Spooled<std::uint32_t> reuse_distances(const Trace& trace);

/// First uses, and then reuse distances as multiples of the pool.
class ReuseClasses : public Partition {
 public:
  explicit ReuseClasses(std::uint32_t frames);

  [[nodiscard]] std::size_t row_of(std::uint32_t distance) const {
    std::uint32_t row = 0;
    for (const std::uint32_t limit : limits_) row += distance > limit ? 1 : 0;
    return row;
  }

 private:
  std::array<std::uint32_t, 8> limits_{};  // the longest distance in each row
};

/// Equal parts of the references after the warm-up.
class Phases : public Partition {
 public:
  Phases(const Trace& trace, std::uint64_t warmup, std::uint64_t most = 10);

  /// `time` counts references from 1, and must not go back.
  std::size_t row_at(std::uint64_t time) {
    while (time > ends_[row_]) ++row_;
    return row_;
  }

 private:
  std::vector<std::uint64_t> ends_;
  std::size_t row_ = 0;
};

/// Runs of neighbouring pages. They are cut where the pages' numbers jump or their popularity
/// changes, and otherwise evenly.
class PageRanges : public Partition {
 public:
  explicit PageRanges(const Trace& trace);

  /// Each page's place in the order of their numbers.
  [[nodiscard]] FlatArray<std::uint32_t> ranks() const {
    return ranks_.load_all<FlatArray<std::uint32_t>>();
  }
  /// How many references each page has.
  [[nodiscard]] FlatArray<std::uint64_t> references() const {
    return references_.load_all<FlatArray<std::uint64_t>>();
  }
  [[nodiscard]] std::size_t row_of(std::uint32_t rank) const {
    return std::ranges::upper_bound(starts_, rank) - starts_.begin() - 1;
  }

 private:
  Spooled<std::uint32_t> ranks_;
  Spooled<std::uint64_t> references_;
  std::vector<std::uint32_t> starts_;
};

}  // namespace poolbench
