#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

Generator make_loop(const Arguments& arguments) {
  return [pages = arguments.integer("pages"), time = std::uint64_t{0}](Random& /*dice*/) mutable {
    return Reference{time++ % pages, true};
  };
}

[[maybe_unused]] const bool kLoopAdded = add_workload({
    .description = {.name = "loop",
                    .summary = "Every page in order, again and again; all are hated",
                    .parameters = {population("pages", 1000, "pages in the loop")}},
    .make = make_loop,
    .gives_hints = true,
});

}  // namespace
}  // namespace poolbench
