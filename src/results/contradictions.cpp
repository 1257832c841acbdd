#include "results/cell_result.hpp"

#include <fmt/format.h>

#include <cmath>

namespace poolbench {
namespace {

// Subtracts, since left + right could overflow.
bool is_sum_of(std::uint64_t sum, std::uint64_t left, std::uint64_t right) {
  return left <= sum && sum - left == right;
}

// A script may have rounded the figure.
bool is_near(double figure, double value) {
  return std::abs(figure - value) <= 1e-4 * std::max(value, 1.0);
}

}  // namespace

std::string contradiction_in(const CellResult& cell) {
  if (!is_sum_of(cell.references, cell.hits, cell.misses)) {
    return fmt::format("hits ({}) + misses ({}) is not references ({})", cell.hits, cell.misses,
                       cell.references);
  }
  if (cell.references == 0) return "it has no references";
  if (!is_sum_of(cell.trace.references, cell.warmup, cell.references)) {
    return fmt::format("warmup ({}) + references ({}) is not the trace's references ({})",
                       cell.warmup, cell.references, cell.trace.references);
  }
  if (cell.evictions > cell.misses) {
    return fmt::format("evictions ({}) is more than misses ({})", cell.evictions, cell.misses);
  }
  if (cell.dirty_evictions > cell.evictions) {
    return fmt::format("dirty_evictions ({}) is more than evictions ({})", cell.dirty_evictions,
                       cell.evictions);
  }
  const auto write_backs = [&] {
    return fmt::format(
        "dirty_evictions ({}) + final_flushes ({}){}", cell.dirty_evictions, cell.final_flushes,
        cell.cleaner_writes ? fmt::format(" + cleaner_writes ({})", *cell.cleaner_writes) : "");
  };
  if (!cell.sampling) {  // an estimate may overshoot these two
    if (cell.final_flushes > cell.frames) {
      return fmt::format("final_flushes ({}) is more than frames ({})", cell.final_flushes,
                         cell.frames);
    }
    if (std::max(cell.final_flushes, cell.write_backs()) > cell.trace.writes) {
      return fmt::format("{} is more than the trace's writes ({})", write_backs(),
                         cell.trace.writes);
    }
  }
  if (cell.disk_reads && *cell.disk_reads != cell.misses) {
    return fmt::format("disk_reads ({}) is not misses ({})", *cell.disk_reads, cell.misses);
  }
  if (cell.disk_writes && *cell.disk_writes != cell.write_backs()) {
    return fmt::format("disk_writes ({}) is not {}", *cell.disk_writes, write_backs());
  }
  if (!is_near(cell.hit_ratio,
               static_cast<double>(cell.hits) / static_cast<double>(cell.references))) {
    return fmt::format("hit_ratio ({}) is not hits ({}) / references ({})", cell.hit_ratio,
                       cell.hits, cell.references);
  }
  if (cell.io_cost && !is_near(*cell.io_cost, cell.cost())) {
    return fmt::format("io_cost ({}) is not misses ({}) + write_cost x ({})", *cell.io_cost,
                       cell.misses, write_backs());
  }
  return "";
}

}  // namespace poolbench
