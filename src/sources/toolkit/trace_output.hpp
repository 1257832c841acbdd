#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "os/output_file.hpp"
#include "sources/bytes/decompression.hpp"
#include "sources/toolkit/format.hpp"

namespace poolbench {

/// Gathers a writer's small pieces into blocks. Call flush() after the last.
class TraceOutput {
 public:
  using Sink = std::function<void(std::string_view)>;
  explicit TraceOutput(Sink sink, std::size_t buffer_bytes = kBufferBytes)
      : sink_(std::move(sink)), buffer_(buffer_bytes) {}

  void write(std::string_view bytes) {
    if (bytes.size() > buffer_.size() - filled_) [[unlikely]] {
      flush();
      if (bytes.size() >= buffer_.size()) return sink_(bytes);
    }
    std::copy(bytes.begin(), bytes.end(), buffer_.data() + filled_);
    filled_ += bytes.size();
  }
  void flush() { sink_({buffer_.data(), std::exchange(filled_, 0)}); }

 private:
  static constexpr std::size_t kBufferBytes = std::size_t{256} << 10U;

  Sink sink_;
  std::vector<char> buffer_;
  std::size_t filled_ = 0;
};

/// The format that `name` gives; if that is empty, the one that the path's extension suggests.
/// Throws InputError for a format that cannot be written.
const FormatEntry& output_format(const std::string& path, const std::string& name);
Words writable_formats();

/// Replaces the file atomically, compressed if its name ends in .gz, .zst, .xz or .bz2, and notes
/// whatever the format cannot hold.
void write_trace(const Trace& trace, const FormatEntry& format, const std::string& path);
/// The same, for a trace that is not in memory.
void write_trace_file(const std::string& path, const std::function<void(TraceOutput&)>& write);

}  // namespace poolbench
