#define ZLIB_CONST
#include <archive.h>
#include <zlib.h>

#include <cerrno>
#include <exception>
#include <utility>

#include "input/byte_source.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

using namespace std::string_view_literals;

[[noreturn]] void fail_damaged(std::string_view compression, const char* cause) {
  throw InputError("the " + std::string(compression) + " data is truncated or damaged (" +
                   (cause != nullptr ? cause : "it ends early") + ")");
}

// zlib, because libarchive 3.6 does not check gzip's checksum.
class GzipSource final : public ByteSource {
 public:
  explicit GzipSource(ByteBuffer packed) : packed_(std::move(packed)) {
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
      const std::string_view bytes = packed_.peek();
      stream_.next_in = reinterpret_cast<const Bytef*>(bytes.data());
      stream_.avail_in = static_cast<uInt>(bytes.size());
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) fail_damaged("gzip", stream_.msg);
      packed_.consume(bytes.size() - stream_.avail_in);
      in_member_ = status == Z_OK;
    }
    return buffer.size() - stream_.avail_out;
  }

 private:
  bool begin_member() {
    while (packed_.peek().starts_with('\0')) packed_.consume(1);  // padding to a block
    return !packed_.peek().empty() && inflateReset(&stream_) == Z_OK;
  }

  ByteBuffer packed_;
  z_stream stream_{};
  bool in_member_ = true;
};

class ArchiveSource final : public ByteSource {
 public:
  ArchiveSource(ByteBuffer packed, std::string_view compression)
      : packed_(std::move(packed)), compression_(compression) {
    if (!archive_) throw std::bad_alloc();
    if (compression == "zstd") archive_read_support_filter_zstd(archive_.get());
    if (compression == "xz") archive_read_support_filter_xz(archive_.get());
    if (compression == "bzip2") archive_read_support_filter_bzip2(archive_.get());
    archive_read_support_format_raw(archive_.get());
    archive_read_support_format_empty(archive_.get());
    if (archive_read_open(archive_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) fail();
    // A header that is cut short would be passed through as plain data.
    if (archive_filter_count(archive_.get()) < 2) fail_damaged(compression_, nullptr);
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(archive_.get(), &entry);
    if (status != ARCHIVE_OK && status != ARCHIVE_EOF) fail();
    is_empty_ = status == ARCHIVE_EOF;
  }

  std::size_t read(std::span<char> buffer) override {
    const la_ssize_t count =
        is_empty_ ? 0 : archive_read_data(archive_.get(), buffer.data(), buffer.size());
    if (count < 0) fail();
    // libarchive stops without a word at a later bzip2 stream whose start is damaged.
    if (count == 0 && !is_empty_ &&
        static_cast<std::uint64_t>(archive_filter_bytes(archive_.get(), -1)) <
            packed_.offset() + packed_.peek().size()) {
      fail_damaged(compression_, "something else follows it");
    }
    return static_cast<std::size_t>(count);
  }

 private:
  static la_ssize_t supply(archive* /*unused*/, void* owner, const void** block) {
    auto& self = *static_cast<ArchiveSource*>(owner);
    try {
      const std::string_view bytes = self.packed_.peek();
      self.packed_.consume(bytes.size());
      *block = bytes.data();
      return static_cast<la_ssize_t>(bytes.size());
    } catch (...) {
      self.failure_ = std::current_exception();
      return -1;
    }
  }

  [[noreturn]] void fail() const {
    if (failure_) std::rethrow_exception(failure_);
    fail_damaged(compression_, archive_error_string(archive_.get()));
  }

  ByteBuffer packed_;
  std::string_view compression_;
  std::unique_ptr<archive, decltype(&archive_read_free)> archive_{archive_read_new(),
                                                                  archive_read_free};
  std::exception_ptr failure_;
  bool is_empty_ = false;
};

}  // namespace

std::string_view compression_of(std::string_view head) {
  const auto has = [&](std::size_t at, std::string_view magic) {
    return head.size() >= at && head.substr(at).starts_with(magic);
  };
  // A file cut inside its magic number must not pass for a page's name.
  const auto begins = [&](std::string_view magic) {
    return head.size() > 1 && (head.starts_with(magic) || magic.starts_with(head));
  };
  if (begins("\x1f\x8b\x08")) return "gzip";
  if (begins("\x28\xb5\x2f\xfd") || has(0, "\x50\x2a\x4d\x18\x04\0\0\0"sv)) return "zstd";
  if (begins("\xfd\x37zXZ\0"sv)) return "xz";
  if (has(0, "BZh") && head.size() > 3 && head[3] >= '1' && head[3] <= '9') {
    const std::string_view block = head.substr(4, 6);
    if ("1AY&SY"sv.starts_with(block) || "\x17rE8P\x90"sv.starts_with(block)) return "bzip2";
  }
  if (has(0, "PK\3\4")) {
    throw InputError("it is a zip archive or a spreadsheet; unpack or export it");
  }
  if (has(0, "\x04\x22\x4d\x18") || has(0, "7z\xbc\xaf\x27\x1c")) {
    throw InputError("it is packed with lz4 or 7-Zip; unpack it first");
  }
  if (has(257, "ustar\0"sv) || has(257, "ustar  \0"sv)) {
    throw InputError("it is a tar archive; unpack it first");
  }
  return "";
}

ByteBuffer decompressed(ByteBuffer packed, std::string_view compression) {
  if (compression == "gzip") return ByteBuffer(std::make_unique<GzipSource>(std::move(packed)));
  return ByteBuffer(std::make_unique<ArchiveSource>(std::move(packed), compression));
}

}  // namespace poolbench
