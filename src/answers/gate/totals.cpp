// Sums each count over the cells that both sides measured, and finds what the sum would hide.
#include <fmt/format.h>

#include <map>
#include <set>

#include "answers/gate/comparison.hpp"
#include "answers/gate/render.hpp"
#include "base/wording.hpp"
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
    if (finding.split && &count == kGatedCounts.data()) {
      const MissSplit sum = total.split.value_or(MissSplit{});
      total.split = {sum.from_references + finding.split->from_references,
                     sum.from_locality + finding.split->from_locality};
    }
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

namespace {

// Cells this far apart in size make the total a figure about the large ones.
constexpr std::uint64_t kUnequalCells = 10;

}  // namespace

std::string change_text(const CountChange& change) { return exact_change_text(change.share()); }

std::string total_text(const Total& total) {
  const CountChange& sum = total.sum;
  std::string text = fmt::format("total {}: {}", total.count->name, with_commas(sum.before));
  text += sum.after == sum.before
              ? ", unchanged"
              : fmt::format(" -> {} ({})", with_commas(sum.after), change_text(sum));
  if (!total.allowed) return text;
  return fmt::format("{}, {} the limit of {}", text, total.fails() ? "over" : "within",
                     with_commas(sum.before + *total.allowed));
}

Words behind_total(const Total& total) {
  if (total.rose + total.fell == 0) return {};
  Words lines{fmt::format("of {}, {} rose and {} fell", counted(total.cells, "cell"),
                          with_commas(total.rose), with_commas(total.fell))};
  if (total.worst != nullptr) {
    const GateEntry& entry = total.worst->entry();
    lines[0] +=
        fmt::format("; the worst is {} ({}; {})", change_text(*total.worst->change(*total.count)),
                    entry.trace, entry.label);
  }
  if (total.split)
    lines.push_back("on the traces that changed: " + total.split->text() +
                    ", which includes any change of policy");
  if (total.mean_change && total.largest_cell / kUnequalCells >= total.smallest_cell) {
    lines.push_back(fmt::format(
        "large cells outweigh small ones ({} to {} {}); weighed equally, they changed by {}",
        with_commas(total.smallest_cell), with_commas(total.largest_cell), total.count->name,
        exact_change_text(*total.mean_change)));
  }
  const std::uint64_t unchanged = total.of_unchanged_policies;
  if (unchanged != 0 && total.sum.after != total.sum.before) {
    lines.push_back("without the policies that did not change, the total is " +
                    change_text({total.sum.before - unchanged, total.sum.after - unchanged}));
  }
  return lines;
}

}  // namespace poolbench
