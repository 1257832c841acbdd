#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

Generator make_burst(const Arguments& arguments) {
  return [hot = arguments.integer("hot"), cold = arguments.integer("cold"),
          length = arguments.integer("length"), share = arguments.real("share"),
          page = std::uint64_t{0}, left = std::uint64_t{0}](Random& dice) mutable -> Reference {
    if (left == 0) {
      if (!dice.chance(share)) return {dice.below(hot)};
      page = hot + dice.below(cold);
      left = length;
    }
    --left;
    return {page, true};
  };
}

[[maybe_unused]] const bool kBurstAdded = add_workload({
    .description =
        {.name = "burst",
         .summary = "Independent references to hot pages, mixed with bursts on cold pages, which "
                    "are hated",
         .parameters = {population("hot", 500, "hot pages"),
                        population("cold", 10'000, "cold pages"),
                        integer("length", 4, 1, 1e6, "references to the cold page in one burst"),
                        real("share", 0.3, 0, 1, "the chance that the next step is a burst")}},
    .make = make_burst,
    .gives_hints = true,
});

}  // namespace
}  // namespace poolbench
