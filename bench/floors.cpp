// Less than any replay can do, on the trace of policy/*: a measure of what tuning could still gain.
#include <benchmark/benchmark.h>

#include "pool/catalog.hpp"
#include "zipf_pages.hpp"

namespace poolbench {
namespace {

// FIFO as two arrays, with no pins, dirty bits, deletes or check of the victim. Calls
// note(is_miss) for each reference.
template <class Note>
void bare_fifo(const Trace& trace, Note note) {
  constexpr std::size_t kLookahead = 32;
  const PageId nobody{trace.distinct_pages()};
  FlatArray<FrameId> frame_of(std::size_t{index(nobody)} + 1, kNoFrame);
  FlatArray<PageId> page_in(kPolicyFrames, nobody);
  std::uint32_t hand = 0;
  ChunkReader reader;
  for (std::size_t chunk = 0; chunk < trace.events.chunks(); ++chunk) {
    const std::span<const PageId> pages = reader.read(trace.events, chunk).pages;
    for (std::size_t at = 0; at < pages.size(); ++at) {
      if (at + kLookahead < pages.size()) prefetch_element(frame_of, index(pages[at + kLookahead]));
      const bool is_miss = frame_of[index(pages[at])] == kNoFrame;
      note(is_miss);
      if (!is_miss) continue;
      frame_of[index(std::exchange(page_in[hand], pages[at]))] = kNoFrame;
      frame_of[index(pages[at])] = FrameId{hand};
      hand = hand + 1 == kPolicyFrames ? 0 : hand + 1;
    }
  }
}

void fifo_without_a_pool(benchmark::State& state) {
  const Trace& trace = policy_trace();
  std::uint64_t misses = 0;
  while (state.KeepRunningBatch(static_cast<std::int64_t>(trace.references))) {
    misses = 0;
    bare_fifo(trace, [&](bool is_miss) { misses += is_miss ? 1 : 0; });
  }
  if (misses != replay_in_a_pool(choose_policy("fifo"), trace.events).misses) {
    state.SkipWithError("its misses are not fifo's");
  }
}

// The outcomes are known beforehand, so all that is left is to branch on them.
void hit_or_miss_branch(benchmark::State& state) {
  std::vector<std::uint8_t> outcomes;
  bare_fifo(policy_trace(), [&](bool is_miss) { outcomes.push_back(is_miss ? 1 : 0); });
  while (state.KeepRunningBatch(static_cast<std::int64_t>(outcomes.size()))) {
    for (const std::uint8_t is_miss : outcomes) {
      if (is_miss != 0) asm volatile("nop");
    }
  }
}

BENCHMARK(fifo_without_a_pool)->Name("floor/fifo");
BENCHMARK(hit_or_miss_branch)->Name("floor/branch");

}  // namespace
}  // namespace poolbench
