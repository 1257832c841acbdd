#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

Generator make_loop(const Arguments& arguments) {
  return [pages = arguments.integer("pages"), time = std::uint64_t{0}](Random& /*dice*/) mutable {
    return Reference{time++ % pages, true};
  };
}

[[maybe_unused]] const bool kLoopAdded = add_workload({
    {.name = "loop",
     .summary = "Every page in order, again and again; all are hated",
     .parameters = {population("pages", 1000, "pages in the loop")}},
    make_loop,
    "LRU evicts each page before the loop comes back to it",
});

}  // namespace
}  // namespace poolbench
