#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

Generator make_uniform(const Arguments& arguments) {
  return
      [pages = arguments.integer("pages")](Random& dice) { return Reference{dice.below(pages)}; };
}

[[maybe_unused]] const bool kUniformAdded = add_workload({
    {.name = "uniform",
     .summary = "Every page is as likely as any other",
     .parameters = {population("pages", 10'000, "pages")}},
    make_uniform,
});

}  // namespace
}  // namespace poolbench
