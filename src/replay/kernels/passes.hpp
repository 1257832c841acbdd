// Counts cells with kernels: which cells may be, and which of them can share a pass over the trace.
#pragma once

#include "os/progress.hpp"
#include "replay/cell.hpp"
#include "replay/kernels/kernel.hpp"

namespace poolbench {

/// Cells of one trace and policy, and what their kernel is made from.
struct KernelPass {
  const KernelEntry* kernel = nullptr;
  KernelPlan plan{};
  std::vector<std::size_t> cells{};  ///< their numbers
  bool has_spare_thread = false;
};

/// Takes from `numbers` the cells that a kernel can count, and leaves those that need a pool.
/// Sizes share a pass only once every thread has work.
std::vector<KernelPass> take_kernel_passes(const std::vector<Cell>& cells, const Settings& settings,
                                           std::vector<std::size_t>& numbers);

/// A measurement for each of the pass's cells. Each has the whole pass's time. `events` are those
/// of any of them. Throws Interrupted.
std::vector<Measurement> count_pass(const KernelPass& pass, const std::vector<Cell>& cells,
                                    const Settings& settings, const Events& events,
                                    Progress& progress);

}  // namespace poolbench
