// The envelope of a packed trace: a header, then blocks with checksums. See docs/formats.md.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "sources/bytes/input.hpp"
#include "sources/toolkit/trace_output.hpp"
#include "trace/spool.hpp"

namespace poolbench {

inline constexpr std::string_view kPackedMagic = "\x89PBT\r\n\x1a\n";
inline constexpr std::uint32_t kPackedVersion = 1;

struct [[gnu::packed]] PackedHeader {
  std::uint64_t magic = 0;
  std::uint32_t version = kPackedVersion;
  std::uint32_t pages = 0;
  std::uint64_t events = 0;
  std::uint64_t digest = 0;
  std::uint64_t checksum = 0;  ///< of the fields above
};

struct [[gnu::packed]] BlockHeader {
  std::uint32_t size = 0;
  std::uint64_t checksum = 0;
};

std::uint64_t checksum_of(const PackedHeader& header);
/// A block's checksum covers its offset and the file's header too, so a misplaced block fails.
std::uint64_t checksum_of(std::span<const char> block, const PackedHeader& header,
                          std::uint64_t offset);

[[noreturn]] void fail_packed(std::string_view cause);

class BlockWriter {
 public:
  /// Fills in the header's magic number and checksum.
  BlockWriter(TraceOutput& output, PackedHeader header);

  template <class T>
  void write(std::span<T> values) {
    write_bytes({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
  }

 private:
  void write_bytes(std::string_view bytes);

  TraceOutput& output_;
  PackedHeader header_;
  std::uint64_t offset_ = sizeof(PackedHeader);
};

/// Errors name only their cause, and leave the input at the start of the block.
class BlockReader {
 public:
  enum class Size : std::uint8_t { kExactly, kOrEmpty, kAtMost };

  explicit BlockReader(Input& input);

  [[nodiscard]] const PackedHeader& header() const { return header_; }

  /// Reads the next block, and makes it that chunk of the column. The values are in `buffer`.
  template <class T>
  std::span<const T> read(Spooled<T>& column, std::size_t chunk, std::size_t count, Size size,
                          std::vector<T>& buffer) {
    const std::string_view bytes = next(count * sizeof(T), size);
    if (bytes.empty()) return {};
    buffer.resize(bytes.size() / sizeof(T));
    std::memcpy(buffer.data(), bytes.data(), bytes.size());
    column.adopt(chunk, kept(bytes));
    return buffer;
  }
  // These two read a text, which is stored as the blocks up to an empty one.
  std::string read_text();
  Spooled<char> spool_text();
  void expect_end();

 private:
  std::string_view next(std::size_t expected, Size size);
  [[nodiscard]] SpooledBytes kept(std::string_view bytes) const;

  ByteBuffer& bytes_;
  ByteSource::Origin origin_;  // the file that blocks stay in; without one they are spooled
  PackedHeader header_;
  BlockHeader block_;
  std::size_t unconsumed_ = 0;
};

}  // namespace poolbench
