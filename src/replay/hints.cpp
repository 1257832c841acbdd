#include "replay/hints.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include "poolbench/toolkit/random.hpp"

namespace poolbench {
namespace {

enum class Order : std::uint8_t { kForward, kBackward };

// Replaces each event's hint by choose(page, kind), or by choose(kind, ring).
template <class Choose>
Spooled<EventKind> rehinted(const Events& events, Order order, Choose choose) {
  const auto nth = [order](std::size_t step, std::size_t size) {
    return order == Order::kForward ? step : size - 1 - step;
  };
  Spooled<EventKind> result;
  ChunkReader reader;
  std::vector<EventKind> kinds;
  for (std::size_t chunks_done = 0; chunks_done < events.chunks(); ++chunks_done) {
    const std::size_t chunk = nth(chunks_done, events.chunks());
    const Batch batch = reader.read(events, chunk);
    kinds.resize(batch.size());
    for (std::size_t done = 0; done < batch.size(); ++done) {
      const std::size_t at = nth(done, batch.size());
      if constexpr (std::is_invocable_v<Choose, PageId, EventKind>) {
        kinds[at] = batch.kind(at).with(choose(batch.pages[at], batch.kind(at)));
      } else {
        kinds[at] = batch.kind(at).with(choose(batch.kind(at), batch.ring(at)));
      }
    }
    result.store(chunk, kinds);
  }
  return result;
}

Hint hate_if(bool condition) { return condition ? Hint::kHate : Hint::kLove; }

// The engine's own: it hates what it would keep to a ring in a pool of this size.
Spooled<EventKind> ring_hints(const Cell& cell) {
  return rehinted(cell.trace->events, Order::kForward,
                  [rule = cell.ring_rule()](EventKind kind, const RingUse& ring) {
                    return hate_if(kind.hint() == Hint::kHate || rule.ring_for(ring).id != 0);
                  });
}

// An unpin repeats the hint of its page's latest reference.
Spooled<EventKind> scan_hints(const Trace& trace) {
  FlatArray<Hint> latest(trace.distinct_pages());
  const PageKeys keys = trace.keys.load();
  SequentialRuns runs;
  return rehinted(trace.events, Order::kForward, [&](PageId page, EventKind kind) {
    if (kind.is_reference()) {
      latest[index(page)] = hate_if(runs.is_continued_by(keys[page]));
    }
    return latest[index(page)];
  });
}

// Going forward, mark LRU's misses as hated. Going back, hand each mark to the events before it.
Spooled<EventKind> oracle_hints(const Cell& cell) {
  const std::unique_ptr<Simulator> lru = make_simulator(choose_policy("lru"), cell.plan({}));
  Events marked = cell.trace->events;
  marked.kinds = rehinted(marked, Order::kForward, [&](PageId page, EventKind kind) {
    const bool misses = lru->frame_of(page) == kNoFrame;
    lru->replay({{&page, 1}, {&kind, 1}});
    return hate_if(misses);
  });
  FlatArray<Hint> next_mark(cell.trace->distinct_pages(), Hint::kHate);
  return rehinted(marked, Order::kBackward, [&](PageId page, EventKind kind) {
    const Hint hint = next_mark[index(page)];
    if (kind.is_reference()) next_mark[index(page)] = kind.hint();
    return hint;
  });
}

}  // namespace

std::string digest_of_scan_hints(const Trace& trace) {
  static_assert(kChunkEvents == 65'536, "stored digests chain their hash over blocks of this size");
  const Spooled<EventKind> kinds = scan_hints(trace);
  std::vector<EventKind> buffer;
  XXH64_hash_t digest = 0;
  for (std::size_t chunk = 0; chunk < kinds.chunks(); ++chunk) {
    const std::span<EventKind> values = kinds.load(chunk, buffer);
    digest = XXH3_64bits_withSeed(values.data(), values.size_bytes(), digest);
  }
  return fmt::format("{:016x}", digest);
}

bool is_all_loved(const Trace& trace, HintSource source) {
  return source == HintSource::kNone ||
         (source == HintSource::kTrace && trace.hates + trace.ring_references == 0);
}

Spooled<EventKind> hinted_kinds(const Cell& cell, HintSource source) {
  const Events& events = cell.trace->events;
  if (source == HintSource::kScan) return scan_hints(*cell.trace);
  if (source == HintSource::kOracle) return oracle_hints(cell);
  if (source == HintSource::kTrace && cell.trace->ring_references != 0) return ring_hints(cell);
  if (source == HintSource::kTrace || cell.trace->hates == 0) return events.kinds;
  return rehinted(events, Order::kForward, [](PageId, EventKind) { return Hint::kLove; });
}

Spooled<EventKind> noisy_kinds(const Events& events, double noise, std::uint64_t seed) {
  if (noise == 0) return events.kinds;

  Random dice(scramble(seed + 0x68696e74));  // apart from the policy's and the workload's
  return rehinted(events, Order::kForward, [&](PageId /*page*/, EventKind kind) {
    return hate_if((kind.hint() == Hint::kHate) != dice.chance(noise));
  });
}

}  // namespace poolbench
