// Each format's reader, from bytes in memory to a renumbered trace. Times are for one reference.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "sources/loading/read_trace.hpp"
#include "zipf_pages.hpp"

namespace poolbench {
namespace {

template <class Number>
std::string raw_bytes(Number value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

template <class Record>
void read_records(benchmark::State& state, const char* format, std::string bytes, Record record) {
  static const std::vector<PageId> pages = pages_of(zipf_trace("100k", "500k"));
  for (const PageId page : pages) bytes += record(std::uint64_t{index(page)});
  while (state.KeepRunningBatch(static_cast<std::int64_t>(pages.size()))) {
    Input input = Input::from_bytes(format, bytes);
    if (read_trace(input, {.format = format}).references != pages.size()) {
      state.SkipWithError("the reader found another number of references");
    }
  }
}

// In the pattern, {0} is the page, {1} its offset in bytes, and {2} its offset in sectors.
void text_reader(benchmark::State& state, const char* format, const char* head, const char* line) {
  read_records(state, format, head, [&](std::uint64_t page) {
    return fmt::format(fmt::runtime(line), page, page * kDefaultPageSize, page * 8);
  });
}
BENCHMARK_CAPTURE(text_reader, text, "text", "", "{0}\n");
BENCHMARK_CAPTURE(text_reader, names, "text", "", "orders:{0}\n");
BENCHMARK_CAPTURE(text_reader, arc, "arc", "", "{0} 1 0 0\n");
BENCHMARK_CAPTURE(text_reader, csv, "csv", "page,op\n", "{0},r\n");
BENCHMARK_CAPTURE(text_reader, msr, "msr", "", "128166372003061629,hm,0,Read,{1},4096,1331\n");
BENCHMARK_CAPTURE(text_reader, spc, "spc", "", "0,{2},4096,r,0.551706\n");
BENCHMARK_CAPTURE(text_reader, alibaba, "alibaba", "", "3,R,{1},4096,1577808000000626\n");
BENCHMARK_CAPTURE(text_reader, tencent, "tencent", "", "1538323200,{2},8,0,1283\n");
BENCHMARK_CAPTURE(text_reader, blkparse, "blkparse", "", "8,0 1 1 0.01 697 Q R {2} + 8 [db]\n");
BENCHMARK_CAPTURE(text_reader, fio, "fio", "fio version 3 iolog\n", "5 data read {1} 4096\n");

void record_reader(benchmark::State& state, const char* format, bool has_header) {
  const std::string magic = raw_bytes(std::uint64_t{0x123456789abcdef0});
  const std::string header = magic + raw_bytes(std::uint64_t{1}) + std::string(8168, 0) + magic;
  read_records(state, format, has_header ? header : "", [](std::uint64_t page) {
    return raw_bytes(1U) + raw_bytes(page) + raw_bytes(1U) + raw_bytes(std::int64_t{-1});
  });
}
BENCHMARK_CAPTURE(record_reader, oracle_general, "oracle-general", false);
BENCHMARK_CAPTURE(record_reader, lcs, "lcs", true);

void int32_reader(benchmark::State& state) {
  read_records(state, "int32-be", "", [](std::uint64_t page) {
    return raw_bytes(__builtin_bswap32(static_cast<std::uint32_t>(page)));
  });
}
BENCHMARK(int32_reader);

}  // namespace
}  // namespace poolbench
