#pragma once

#include <chrono>
#include <cstdint>
#include <tuple>
#include <vector>

namespace poolbench {

/// A histogram of nanoseconds. Each bucket is under 1% wide; the mean and maximum are exact.
class Latencies {
 public:
  struct Bucket {
    std::uint64_t from;
    std::uint64_t to;  ///< exclusive
    std::uint64_t count;
  };

  void add(std::uint64_t nanoseconds);
  Latencies& operator+=(const Latencies& other);

  [[nodiscard]] std::uint64_t count() const { return count_; }
  // These three need a count above 0.
  [[nodiscard]] double mean() const;
  [[nodiscard]] std::uint64_t max() const { return max_; }
  /// The least value that this many thousandths of the samples do not exceed.
  [[nodiscard]] std::uint64_t quantile(std::uint64_t thousandths) const;
  /// Those that are not empty, at eight to a doubling.
  [[nodiscard]] std::vector<Bucket> coarse_buckets() const;
  /// For replay/run/as_bytes.hpp.
  auto fields() { return std::tie(counts_, count_, sum_, max_); }

 private:
  std::vector<std::uint64_t> counts_;
  std::uint64_t count_ = 0;
  std::uint64_t sum_ = 0;
  std::uint64_t max_ = 0;
};

template <class Work>
std::uint64_t nanoseconds_of(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  const std::chrono::nanoseconds elapsed = std::chrono::steady_clock::now() - start;
  return static_cast<std::uint64_t>(elapsed.count());
}

/// The median of timing nothing, which every latency includes.
std::uint64_t timer_cost();

}  // namespace poolbench
