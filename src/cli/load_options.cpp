#include "cli/load_options.hpp"

#include "base/spec.hpp"
#include "cli/amounts.hpp"
#include "pool/concurrent/cleaners.hpp"

namespace poolbench {
namespace {

Latching parse_latching(const std::string& name) {
  if (std::ranges::count(kLatchingNames, lower(name)) == 0) {
    throw InputError(unknown_name("value of --latch", name, kLatchingNames));
  }
  return enumerator_named<Latching>(kLatchingNames, lower(name));
}

// Gives each load a copy for every item.
template <class Set>
void multiply(std::vector<Load>& loads, const Words& lists, Set set) {
  constexpr std::size_t kMostLoads = 10'000;
  if (lists.empty()) return;
  std::vector<Load> product;
  for (const Load& load : loads) {
    for (const std::string& item : list_items(lists)) set(product.emplace_back(load), item);
    if (product.size() > kMostLoads) throw InputError("a run may have at most 10,000 loads");
  }
  loads = std::move(product);
}

}  // namespace

Options LoadOptions::options() {
  return {{"--clients", &clients_, "LIST",
           "Threads that share the trace and the pool; a cell for each"},
          {"--latch", &latches_, "LIST",
           "How hits reach the policy: one, batched or none. Default: the least that it allows"},
          {"--cleaners", &cleaners_, "LIST", "Threads that write dirty pages ahead of eviction"},
          {"--rate", &rates_, "LIST",
           "Offer this many references a second, and count latency from when each is due"}};
}

std::vector<Load> LoadOptions::loads() const {
  if (clients_.empty() && latches_.empty() && cleaners_.empty() && rates_.empty()) return {};
  std::vector<Load> loads(1);
  multiply(loads, latches_,
           [](Load& load, const std::string& item) { load.latching = parse_latching(item); });
  multiply(loads, cleaners_, [](Load& load, const std::string& item) {
    load.cleaners = parse_count("--cleaners", item, 0, detail::Cleaners::kMost);
  });
  multiply(loads, clients_, [](Load& load, const std::string& item) {
    load.clients = parse_count("--clients", item, 1, detail::kMostLanes);
  });
  multiply(loads, rates_, [](Load& load, const std::string& item) {
    load.rate = parse_value(item, integer("--rate", 0, 1, 1e9, ""));
  });
  return loads;
}

}  // namespace poolbench
