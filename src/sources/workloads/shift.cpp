#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

Generator make_shift(const Arguments& arguments) {
  const std::uint64_t pages = arguments.integer("pages");
  return [pages, hot = std::min(arguments.integer("hot"), pages),
          period = arguments.integer("period"), share = arguments.real("share"),
          time = std::uint64_t{0}, first_hot = std::uint64_t{0}](Random& dice) mutable {
    const std::uint64_t page =
        dice.chance(share) ? (first_hot + dice.below(hot)) % pages : dice.below(pages);
    if (++time % period == 0) first_hot = (first_hot + hot) % pages;
    return Reference{page};
  };
}

[[maybe_unused]] const bool kShiftAdded = add_workload({
    {.name = "shift",
     .summary = "A hot set that moves on to the next pages at fixed intervals",
     .parameters = {population("pages", 10'000, "pages"),
                    population("hot", 500, "pages in the hot set; at most all"),
                    population("period", 10'000, "references between moves"),
                    real("share", 0.9, 0, 1,
                         "the share of references to the hot set; the rest are uniform")}},
    make_shift,
});

}  // namespace
}  // namespace poolbench
