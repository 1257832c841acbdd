#include "sources/bytes/decompression.hpp"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <utility>

#include "base/words.hpp"
#include "poolbench/error.hpp"
#include "sources/bytes/libarchive_reader.hpp"

namespace poolbench {
namespace {

using namespace std::string_view_literals;

// This uses zlib, because libarchive 3.6 does not check gzip's checksum.
class GzipSource final : public ByteSource {
 public:
  explicit GzipSource(ByteBuffer compressed) : compressed_(std::move(compressed)) {
    constexpr int kExpectGzipHeader = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kExpectGzipHeader) != Z_OK) throw std::bad_alloc();
  }
  GzipSource(const GzipSource&) = delete;
  GzipSource& operator=(const GzipSource&) = delete;
  ~GzipSource() override { inflateEnd(&stream_); }

  std::size_t read(std::span<char> buffer) override {
    stream_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream_.avail_out = static_cast<uInt>(buffer.size());
    while (stream_.avail_out == buffer.size() && (in_member_ || begin_member())) {
      const std::string_view bytes = compressed_.peek();
      stream_.next_in = reinterpret_cast<const Bytef*>(bytes.data());
      stream_.avail_in = static_cast<uInt>(bytes.size());
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) fail_damaged("gzip", stream_.msg);
      compressed_.consume(bytes.size() - stream_.avail_in);
      in_member_ = status == Z_OK;
    }
    return buffer.size() - stream_.avail_out;
  }

 private:
  bool begin_member() {
    while (compressed_.peek().starts_with('\0')) compressed_.consume(1);  // padding to a block
    return !compressed_.peek().empty() && inflateReset(&stream_) == Z_OK;
  }

  ByteBuffer compressed_;
  z_stream stream_{};
  bool in_member_ = true;
};

// This uses libzstd, because libarchive 3.6 refuses windows of over 128 MiB.
class ZstdSource final : public ByteSource {
 public:
  explicit ZstdSource(ByteBuffer compressed) : compressed_(std::move(compressed)) {
    if (!stream_) throw std::bad_alloc();
    const int longest = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound;
    ZSTD_DCtx_setParameter(stream_.get(), ZSTD_d_windowLogMax, longest);
  }

  std::size_t read(std::span<char> buffer) override {
    ZSTD_outBuffer out{buffer.data(), buffer.size(), 0};
    while (out.pos == 0 && (in_frame_ || !compressed_.peek().empty())) {
      const std::string_view bytes = compressed_.peek();
      ZSTD_inBuffer in{bytes.data(), bytes.size(), 0};
      const std::size_t status = ZSTD_decompressStream(stream_.get(), &out, &in);
      if (ZSTD_isError(status) != 0) fail(status);
      compressed_.consume(in.pos);
      in_frame_ = status != 0;
      if (in_frame_ && bytes.empty() && out.pos == 0) fail_damaged("zstd");
    }
    return out.pos;
  }

 private:
  [[noreturn]] static void fail(std::size_t status) {
    if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (ZSTD_getErrorCode(status) == ZSTD_error_dictionary_wrong) {
      throw InputError(
          "the zstd data is damaged, or needs a dictionary; unpack it with zstd -d -D");
    }
    fail_damaged("zstd", ZSTD_getErrorName(status));
  }

  ByteBuffer compressed_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> stream_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  bool in_frame_ = false;
};

class XzOrBzip2Source final : public ByteSource {
 public:
  XzOrBzip2Source(ByteBuffer compressed, std::string_view compression)
      : reader_(std::move(compressed), compression) {
    if (compression == "xz") archive_read_support_filter_xz(reader_.get());
    if (compression == "bzip2") archive_read_support_filter_bzip2(reader_.get());
    archive_read_support_format_raw(reader_.get());
    archive_read_support_format_empty(reader_.get());
    reader_.open();
    // A header that is cut short would be passed through as plain data.
    if (archive_filter_count(reader_.get()) < 2) fail_damaged(compression);
    is_empty_ = reader_.next_entry() == nullptr;
  }

  std::size_t read(std::span<char> buffer) override {
    const std::size_t count = is_empty_ ? 0 : reader_.read(buffer);
    // libarchive stops silently at a later bzip2 stream whose start is damaged.
    if (count == 0 && reader_.has_unread_bytes()) {
      fail_damaged(reader_.kind(), "something else follows it");
    }
    return count;
  }

 private:
  LibarchiveReader reader_;
  bool is_empty_ = false;
};

bool is_skippable_zstd_frame(std::string_view head) {
  return !head.empty() && (head[0] & 0xf0) == 0x50 && head.substr(1).starts_with("\x2a\x4d\x18");
}

// A page's name could begin with bzip2's magic number, "BZh", so later bytes are checked too.
bool is_bzip2(std::string_view head) {
  if (!head.starts_with("BZh") || head.size() < 4 || head[3] < '1' || head[3] > '9') return false;
  const std::string_view block = head.substr(4, 6);
  return "1AY&SY"sv.starts_with(block) || "\x17rE8P\x90"sv.starts_with(block);
}

}  // namespace

bool nearly_starts_with(std::string_view head, std::string_view magic) {
  if (head.size() < magic.size()) return false;
  int differences = 0;
  for (std::size_t at = 0; at < magic.size(); ++at) differences += head[at] != magic[at] ? 1 : 0;
  return differences <= 1;
}

const Compression* compression_named_by(std::string_view path) {
  for (const Compression& each : kCompressions) {
    if (lower(path).ends_with(each.extension)) return &each;
  }
  return nullptr;
}

std::string without_compression_extension(std::string path) {
  if (const Compression* compression = compression_named_by(path)) {
    path.resize(path.size() - compression->extension.size());
  }
  return path;
}

std::string_view compression_of(std::string_view head, std::string_view path) {
  if (is_bzip2(head)) return "bzip2";
  if (is_skippable_zstd_frame(head)) return "zstd";
  for (const auto& [name, extension, magic] : kCompressions) {
    // A file cut inside its magic number must not pass for a page's name.
    const bool begins = head.size() > 1 && (head.starts_with(magic) || magic.starts_with(head));
    if (begins && name != "bzip2") return name;
  }
  // No checksum covers the magic number, and any bytes would pass for a binary trace.
  const Compression* named = compression_named_by(path);
  if (named != nullptr && nearly_starts_with(head, named->magic)) {
    fail_damaged(named->name, "its first bytes are wrong");
  }
  return "";
}

ByteBuffer decompressed(ByteBuffer compressed, std::string_view compression) {
  if (compression == "gzip") return ByteBuffer(std::make_unique<GzipSource>(std::move(compressed)));
  if (compression == "zstd") return ByteBuffer(std::make_unique<ZstdSource>(std::move(compressed)));
  return ByteBuffer(std::make_unique<XzOrBzip2Source>(std::move(compressed), compression));
}

}  // namespace poolbench
