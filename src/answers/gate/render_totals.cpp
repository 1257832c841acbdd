#include <fmt/format.h>

#include "answers/gate/render.hpp"
#include "base/wording.hpp"

namespace poolbench {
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
