// Each policy's replay loop in `sim`. The policies register at start-up, in no fixed order with
// this file, so the benchmarks are added from main().
#include <benchmark/benchmark.h>

#include "pool/catalog.hpp"
#include "zipf_pages.hpp"

namespace poolbench {
namespace {

void replay_policy(benchmark::State& state, const std::string& spec) {
  const Trace& trace = policy_trace();
  static const Events with_future = with_next_uses(trace);
  const PolicyChoice policy = choose_policy(spec);
  const Events& events = policy.entry->description.reads_future ? with_future : trace.events;
  while (state.KeepRunningBatch(static_cast<std::int64_t>(trace.references))) {
    benchmark::DoNotOptimize(replay_in_a_pool(policy, events));
  }
}

}  // namespace
}  // namespace poolbench

int main(int count, char** values) {
  poolbench::Words specs = poolbench::Policies::names();
  specs.emplace_back("lru-k:crp=20");
  for (const std::string& spec : specs) {
    benchmark::RegisterBenchmark(("policy/" + spec).c_str(), poolbench::replay_policy, spec);
  }
  benchmark::Initialize(&count, values);
  if (benchmark::ReportUnrecognizedArguments(count, values)) return 2;
  benchmark::RunSpecifiedBenchmarks();
}
