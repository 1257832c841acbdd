// The stages that a file's bytes pass through: reading, buffering, decoding and read-ahead. They
// throw InputError with the cause but not the place.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "base/file.hpp"

namespace poolbench {

class ByteSource {
 public:
  struct Origin {
    std::shared_ptr<const File> file;
    std::uint64_t offset = 0;
  };

  virtual ~ByteSource() = default;
  /// Returns 0 only at the end.
  virtual std::size_t read(std::span<char> buffer) = 0;
  /// A second reader of the same bytes, from their start. Null if they come only once.
  [[nodiscard]] virtual std::unique_ptr<ByteSource> reopened() const { return nullptr; }
  /// The regular file that holds these very bytes. It is null for a pipe or for decoded bytes.
  [[nodiscard]] virtual Origin origin() const { return {}; }
  /// It never gives more than this, so a larger buffer would be a waste.
  [[nodiscard]] virtual std::size_t most_bytes() const { return SIZE_MAX - 1; }
};

/// A source with look-ahead.
class ByteBuffer {
 public:
  /// It is safe to load this many bytes before and after any view, though they may hold anything.
  static constexpr std::size_t kSlack = 64;

  explicit ByteBuffer(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

  /// All that is buffered: at least `wanted` bytes, unless the source ends first.
  /// The view lasts until the next peek().
  std::string_view peek(std::size_t wanted = 1) {
    if (end_ - start_ < wanted && !ended_) fill(wanted);
    return {&bytes_[start_], end_ - start_};
  }
  void consume(std::size_t count) { start_ += count; }
  /// Takes some bytes without buffering more. Returns 0 only at the end.
  std::size_t read(std::span<char> buffer);
  [[nodiscard]] ByteSource::Origin origin() const { return source_->origin(); }
  [[nodiscard]] std::uint64_t offset() const { return discarded_ + start_ - kSlack; }

 private:
  void fill(std::size_t wanted);

  std::unique_ptr<ByteSource> source_;
  std::vector<char> bytes_ = std::vector<char>(2 * kSlack);
  std::size_t start_ = kSlack;
  std::size_t end_ = kSlack;
  std::uint64_t discarded_ = 0;
  bool ended_ = false;
};

/// Throws InputError. `kind` is "gzip", "tar" or the like. The default cause is "it ends early".
[[noreturn]] void fail_damaged(std::string_view kind, const char* cause = nullptr);

inline constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

/// The iconv name of a UTF-16 or UTF-32 encoding, or "" for any other.
std::string_view wide_encoding_of(std::string_view head);
ByteBuffer as_utf8(ByteBuffer wide, std::string_view encoding);

/// The text up to its last newline. A crash may leave half a line at a file's end, and then zeros.
ByteBuffer whole_lines(ByteBuffer text);

/// Is called with the number of bytes read so far, and the file's size (0 for a pipe).
using ReadListener = std::function<void(std::uint64_t, std::uint64_t)>;

/// Reads on from where the file stands. A regular file can be reopened.
std::unique_ptr<ByteSource> file_source(File file, ReadListener listener);

/// The same bytes, produced on another core once the file proves large. An error is thrown when the
/// reader gets to its place. Do not use it on a pipe, where that thread could wait for ever.
ByteBuffer read_ahead(ByteBuffer bytes);

}  // namespace poolbench
