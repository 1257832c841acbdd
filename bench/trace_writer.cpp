// What an event costs an engine that does nothing else, with its writing and the close.
#include <benchmark/benchmark.h>

#include <filesystem>
#include <thread>
#include <vector>

#include "poolbench/trace_writer.h"

namespace {

void write_events(benchmark::State& state) {
  constexpr std::uint64_t kEvents = 20'000'000;
  const auto threads = static_cast<std::uint32_t>(state.range(0));
  const std::string path =
      std::filesystem::temp_directory_path() / ("poolbench-" + std::to_string(getpid()));
  for ([[maybe_unused]] const auto round : state) {
    poolbench_trace* trace = poolbench_trace_open(path.c_str(), "bench", 4096, 1000);
    std::vector<std::jthread> clients;
    for (std::uint32_t table = 0; table < threads; ++table) {
      clients.emplace_back([=] {
        for (std::uint64_t at = 0; at < kEvents / threads; ++at) {
          poolbench_trace_event(trace, table, at * 7919 % 1'000'000,
                                at % 4 == 0 ? POOLBENCH_TRACE_WRITE : 0);
        }
      });
    }
    clients.clear();
    if (trace == nullptr || poolbench_trace_close(trace) != 0)
      state.SkipWithError("the trace is not whole");
    std::filesystem::remove(path);
  }
  state.counters["each"] = {
      kEvents, benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}
BENCHMARK(write_events)
    ->Name("trace_writer/threads")
    ->Arg(1)
    ->Arg(2)
    ->Arg(8)
    ->UseRealTime()
    ->MeasureProcessCPUTime();

}  // namespace
