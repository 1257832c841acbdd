#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

Generator make_flood(const Arguments& arguments) {
  return [hot = arguments.integer("hot"), table = arguments.integer("pages"),
          scan = arguments.integer("scan"), lookups = arguments.integer("lookups"),
          time = std::uint64_t{0}, scanned = std::uint64_t{0}](Random& dice) mutable -> Reference {
    if (time++ % (lookups + scan) < lookups) return {dice.below(hot)};
    return {hot + scanned++ % table, true};
  };
}

[[maybe_unused]] const bool kFloodAdded = add_workload({
    .description = {.name = "flood",
                    .summary =
                        "Lookups in a hot set, interrupted by sequential scans, which are hated",
                    .parameters = {population("hot", 500, "pages in the hot set"),
                                   population("pages", 10'000, "pages in the scanned table"),
                                   population("scan", 2000,
                                              "pages in one scan; the next goes on from there"),
                                   population("lookups", 2000, "lookups between scans")}},
    .make = make_flood,
    .gives_hints = true,
});

}  // namespace
}  // namespace poolbench
