#pragma once

#include <functional>
#include <memory>
#include <string_view>

namespace poolbench {

/// Compresses a stream in constant memory, with a checksum. The same bytes give the same file.
/// Throws IoError, and whatever the sink throws.
class Compressor {
 public:
  using Sink = std::function<void(std::string_view)>;

  virtual ~Compressor() = default;
  virtual void write(std::string_view bytes) = 0;
  /// Call it once, after the last write. A stream without it reads as truncated.
  virtual void finish() = 0;
};

/// Chooses by the path's extension: .gz, .zst, .xz or .bz2. Any other leaves the bytes as they are.
std::unique_ptr<Compressor> compressor_for(std::string_view path, Compressor::Sink sink);

}  // namespace poolbench
