// One look at a server's pool and counters.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "record/postgres/volumes.hpp"

namespace poolbench::postgres {

inline constexpr int kMostUsage = 5;

/// Which pages are looked at: one in `step`, spread evenly over each file.
struct PageSample {
  static constexpr std::uint64_t kStride = 1'327'217'885;  // 2^31 over the golden ratio
  static constexpr std::uint64_t kRange = std::uint64_t{1} << 31U;
  static constexpr std::uint64_t kFileShifts = 65'536;

  std::uint32_t step = 1;  ///< a power of two

  [[nodiscard]] bool has(std::uint32_t file, std::uint32_t block) const {
    return (block + file % kFileShifts) * kStride % kRange < kRange / step;
  }
};

struct PolledFrame {
  std::uint32_t buffer = 0;
  page_tag page{};
  int usage = 0;
  bool is_dirty = false;
};

/// A table that is large enough for its scans to matter. Its counts only grow.
struct PolledTable {
  std::uint32_t pages = 0;  ///< when it was last vacuumed or analysed
  double rows_on_page = 0;
  std::int64_t scanned_rows = 0;
  std::int64_t references = 0;
  std::int64_t reads = 0;
  std::int64_t scanners = 0;  ///< each process of a parallel scan counts
};

struct PolledDatabase {
  std::int64_t references = 0;
  std::int64_t reads = 0;
  std::string reset{};  ///< when its counts last were
};

struct Poll {
  double seconds = 0;
  std::vector<PolledFrame> frames{};  ///< that hold a sampled page, in order
  std::map<RelationFile, PolledTable> tables{};
  std::map<std::uint32_t, PolledDatabase> databases{};
};

/// Whether the counts were reset in between, as by pg_stat_reset() or a crash.
bool were_counts_reset(const Poll& before, const Poll& after);

}  // namespace poolbench::postgres
