// Sums each count over the cells that both sides measured, and finds what the sum would hide.
#include <fmt/format.h>

#include <map>
#include <set>

#include "answers/gate/comparison.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

void add_to_sum(std::uint64_t& sum, std::uint64_t count) {
  if (__builtin_add_overflow(sum, count, &sum)) {
    throw InputError("the counts are too large to add up; a file was edited or damaged");
  }
}

// A large rise in a small cell, or any rise from 0, is the worst.
bool is_worse(const CountChange& left, const CountChange& right) {
  return std::pair(left.share(), left.after - left.before) >
         std::pair(right.share(), right.after - right.before);
}

Total total_of(const std::vector<Finding>& findings, const GatedCount& count) {
  Total total{.count = &count};
  std::map<std::string, std::uint64_t> by_policy;
  std::set<std::string> changed_policies;
  std::vector<std::uint64_t> sizes;
  double sum_of_shares = 0;
  for (const Finding& finding : findings) {
    const std::optional<CountChange> change = finding.change(count);
    if (!change || finding.current->counts_vary) continue;
    ++total.cells;
    add_to_sum(total.sum.before, change->before);
    add_to_sum(total.sum.after, change->after);
    by_policy[finding.baseline->spec] += change->before;
    if (change->after != change->before) changed_policies.insert(finding.baseline->spec);
    if (change->after < change->before) ++total.fell;
    if (change->after > change->before) {
      ++total.rose;
      if (total.worst == nullptr || is_worse(*change, *total.worst->change(count))) {
        total.worst = &finding;
      }
    }
    if (change->before == 0) continue;
    sizes.push_back(change->before);
    sum_of_shares += change->share();
  }
  for (const auto& [policy, sum] : by_policy) {
    if (!changed_policies.contains(policy)) total.of_unchanged_policies += sum;
  }
  if (sizes.empty()) return total;
  total.mean_change = sum_of_shares / static_cast<double>(sizes.size());
  total.smallest_cell = *std::min_element(sizes.begin(), sizes.end());
  total.largest_cell = *std::max_element(sizes.begin(), sizes.end());
  return total;
}

}  // namespace

void judge_totals(Comparison& comparison) {
  for (const GatedCount& count : kGatedCounts) {
    const Tolerance& tolerance = comparison.rules.*count.tolerance;
    if (comparison.baseline->is_benchmark()) {
      if (!tolerance.total) continue;
      throw InputError(
          fmt::format("--total-{} has nothing to limit: benchmarks have no counts", count.option));
    }
    Total& total = comparison.totals.emplace_back(total_of(comparison.findings, count));
    if (!tolerance.total) continue;
    if (total.cells == 0 && comparison.failures() == 0 && !comparison.rules.accepts) {
      throw InputError(
          fmt::format("--total-{} has nothing to limit: no cell has exact counts", count.option));
    }
    total.allowed = tolerance.total->of(total.sum.before);
    if (tolerance.cell.value == 0 && total.rose != 0 && !total.fails()) {
      comparison.warnings.push_back(fmt::format(
          "the total of {} is within its limit, but no cell may rise at all without --{}",
          count.name, count.option));
    }
  }
}

}  // namespace poolbench
