#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

Generator make_two_pool(const Arguments& arguments) {
  return [hot = arguments.integer("hot"), cold = arguments.integer("cold"),
          is_cold = true](Random& dice) mutable {
    is_cold = !is_cold;
    return Reference{is_cold ? hot + dice.below(cold) : dice.below(hot), is_cold};
  };
}

[[maybe_unused]] const bool kTwoPoolAdded = add_workload({
    .description =
        {.name = "two-pool",
         .summary =
             "Alternates between a hot and a cold pool, uniform in each; the cold one is hated",
         .source = "O'Neil, O'Neil and Weikum, SIGMOD 1993",
         .parameters = {population("hot", 100, "pages in the hot pool"),
                        population("cold", 10'000, "pages in the cold pool")}},
    .make = make_two_pool,
    .gives_hints = true,
});

}  // namespace
}  // namespace poolbench
