// Hits on resident pages in ConcurrentPool, beside a lookup and release in RocksDB's block caches.
// It prints "name threads hits-a-second" for each round; bench/under_load.py makes the ratios.
#include <rocksdb/cache.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <functional>
#include <thread>

#include "poolbench/concurrent_pool.hpp"
#include "zipf_pages.hpp"

namespace poolbench {
namespace {

constexpr std::uint32_t kResident = 100'000;
constexpr std::size_t kHitsEach = 2'000'000;
constexpr int kRounds = 5;

// No byte of a page is read, here or in the peer, so the pages may be small.
class BlankStorage final : public Storage {
 public:
  [[nodiscard]] std::size_t page_size() const override { return 512; }
  [[nodiscard]] std::uint64_t page_count() const override { return kResident; }
  void read(PageId /*page*/, std::span<std::byte> /*buffer*/) override {}
  void write(PageId /*page*/, std::span<const std::byte> /*buffer*/) override {}
  void sync() override {}
};

struct Contestant {
  std::string name;
  std::function<void(std::span<const PageId>)> hit_all;
};

// It is filled in order of first use, as a real one would be, so hot pages have nearby frames.
Contestant pool_with(Storage& storage, std::span<const PageId> trace, const std::string& policy,
                     Latching latching, const std::string& name) {
  const auto pool = std::make_shared<ConcurrentPool>(
      storage, PoolOptions{.frames = kResident, .policy = policy}, ConcurrentOptions{latching});
  for (const PageId page : trace.first(kResident)) pool->read(page).release();
  for (std::uint32_t page = 0; page < kResident; ++page) pool->read(PageId{page}).release();
  return {policy + "/" + name, [pool](std::span<const PageId> pages) {
            for (const PageId page : pages) pool->read(page).release();
            if (pool->counters().misses != kResident) throw Error("a page was not resident");
          }};
}

// HyperClockCache takes keys of 16 bytes only.
std::array<std::uint64_t, 2> key_of(PageId page) { return {index(page), 1}; }
rocksdb::Slice slice_of(const std::array<std::uint64_t, 2>& key) {
  return {reinterpret_cast<const char*>(key.data()), sizeof key};
}

Contestant peer(const std::string& name, const std::shared_ptr<rocksdb::Cache>& cache) {
  static int value = 0;
  for (std::uint32_t page = 0; page < kResident; ++page) {
    const rocksdb::Status status = cache->Insert(slice_of(key_of(PageId{page})), &value, 4096,
                                                 [](const rocksdb::Slice&, void*) {});
    if (!status.ok()) throw Error(status.ToString());
  }
  return {name, [cache](std::span<const PageId> pages) {
            for (const PageId page : pages) {
              rocksdb::Cache::Handle* handle = cache->Lookup(slice_of(key_of(page)));
              if (handle == nullptr) throw Error("a key was not resident");
              cache->Release(handle);
            }
          }};
}

double hits_a_second(const Contestant& contestant, std::span<const PageId> pages,
                     std::size_t threads) {
  const auto start = std::chrono::steady_clock::now();
  std::vector<std::jthread> workers;
  for (std::size_t at = 0; at < threads; ++at) {
    workers.emplace_back(contestant.hit_all, pages.subspan(at * kHitsEach, kHitsEach));
  }
  workers.clear();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  return static_cast<double>(threads * kHitsEach) / elapsed.count();
}

void run() {
  constexpr std::size_t kCapacity = std::size_t{kResident} * 4096 * 5 / 4;  // shards fill unevenly
  const Trace trace = zipf_trace(std::to_string(kResident), std::to_string(2 * kHitsEach));
  std::vector<PageId> pages = pages_of(trace);
  const PageKeys keys = trace.keys.load();
  for (PageId& page : pages) page = PageId{static_cast<std::uint32_t>(keys[page])};
  BlankStorage storage;
  std::vector<Contestant> contestants{
      peer("HyperClockCache", rocksdb::HyperClockCacheOptions(kCapacity, 4096).MakeSharedCache()),
      peer("LRUCache", rocksdb::NewLRUCache(kCapacity))};
  for (const char* policy : {"clock", "sieve", "s3-fifo"}) {
    contestants.push_back(pool_with(storage, pages, policy, Latching::kNone, "none"));
  }
  for (const char* policy : {"lru", "lru-k", "love-hate", "arc"}) {
    contestants.push_back(pool_with(storage, pages, policy, Latching::kBatched, "batched"));
  }
  contestants.push_back(pool_with(storage, pages, "lru", Latching::kOne, "one"));
  for (int round = 0; round < kRounds; ++round) {
    for (const std::size_t threads : {1, 2}) {
      for (const Contestant& each : contestants) {
        std::printf("%s %zu %.0f\n", each.name.c_str(), threads,
                    hits_a_second(each, pages, threads));
      }
    }
  }
}

}  // namespace
}  // namespace poolbench

int main() { poolbench::run(); }
