#include "poolbench/toolkit/portable_math.hpp"
#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

Generator make_self_similar(const Arguments& arguments) {
  constexpr double kExponent = portable::log2(0.2) / portable::log2(0.8);
  const std::uint64_t pages = arguments.integer("pages");
  return [pages, loved = arguments.share("loved", pages)](Random& dice) {
    const double place = static_cast<double>(pages) * portable::pow(1 - dice.fraction(), kExponent);
    const std::uint64_t page = std::min(static_cast<std::uint64_t>(place), pages - 1);
    return Reference{page, page >= loved};
  };
}

[[maybe_unused]] const bool kSelfSimilarAdded = add_workload({
    .description =
        {.name = "self-similar",
         .summary = "80% of references go to 20% of the pages, recursively; the cold tail is hated",
         .source = "O'Neil, O'Neil and Weikum, SIGMOD 1993",
         .parameters = {population("pages", 1000, "pages"),
                        real("loved", 0.2, 0, 1,
                             "the share of pages, hottest first, that are loved")}},
    .make = make_self_similar,
    .gives_hints = true,
});

}  // namespace
}  // namespace poolbench
