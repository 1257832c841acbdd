#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <limits>
#include <string>

namespace poolbench {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Shows the share done and the time left, on a terminal and only once the work proves long.
/// Any thread may report.
class Progress {
 public:
  explicit Progress(std::string activity, std::uint64_t total = 0)
      : activity_(std::move(activity)), total_(total) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void advance(std::uint64_t amount) { report(done_ += amount, total_); }
  /// A total of 0 is unknown, and then `done` counts bytes.
  void report(std::uint64_t done, std::uint64_t total);
  /// For the copy in a forked process, whose parent reports for it.
  void silence() { next_show_ = std::numeric_limits<double>::infinity(); }

 private:
  std::string activity_;
  std::uint64_t total_;
  std::atomic<std::uint64_t> done_ = 0;
  Stopwatch elapsed_;
  std::atomic<double> next_show_ = 0.5;
};

}  // namespace poolbench
