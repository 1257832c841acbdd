#include "sources/toolkit/compressor.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <zstd.h>

#include <exception>
#include <string>
#include <utility>

#include "poolbench/error.hpp"
#include "sources/bytes/decompression.hpp"

namespace poolbench {
namespace {

[[noreturn]] void fail_to_compress(const char* cause) {
  throw IoError(std::string("cannot compress: ") + (cause != nullptr ? cause : "no cause given"));
}

class NoCompressor final : public Compressor {
 public:
  explicit NoCompressor(Sink sink) : sink_(std::move(sink)) {}

  void write(std::string_view bytes) override { sink_(bytes); }
  void finish() override {}

 private:
  Sink sink_;
};

// This uses libzstd, because libarchive 3.6 writes no checksum.
class ZstdCompressor final : public Compressor {
 public:
  explicit ZstdCompressor(Sink sink) : sink_(std::move(sink)) {
    if (!stream_) throw std::bad_alloc();
    checked(ZSTD_CCtx_setParameter(stream_.get(), ZSTD_c_checksumFlag, 1));
  }

  void write(std::string_view bytes) override {
    ZSTD_inBuffer in{bytes.data(), bytes.size(), 0};
    while (in.pos < in.size) step(in, ZSTD_e_continue);
  }

  void finish() override {
    ZSTD_inBuffer nothing{};
    while (step(nothing, ZSTD_e_end) != 0) {
    }
  }

 private:
  static std::size_t checked(std::size_t status) {
    if (ZSTD_isError(status) != 0) fail_to_compress(ZSTD_getErrorName(status));
    return status;
  }

  // Returns 0 when no output is held back.
  std::size_t step(ZSTD_inBuffer& in, ZSTD_EndDirective directive) {
    ZSTD_outBuffer out{block_.data(), block_.size(), 0};
    const std::size_t left = checked(ZSTD_compressStream2(stream_.get(), &out, &in, directive));
    if (out.pos != 0) sink_({block_.data(), out.pos});
    return left;
  }

  Sink sink_;
  std::string block_ = std::string(ZSTD_CStreamOutSize(), '\0');
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> stream_{ZSTD_createCCtx(), ZSTD_freeCCtx};
};

class LibarchiveCompressor final : public Compressor {
 public:
  LibarchiveCompressor(const std::string& compression, Sink sink) : sink_(std::move(sink)) {
    const std::unique_ptr<archive_entry, decltype(&archive_entry_free)> entry(archive_entry_new(),
                                                                              archive_entry_free);
    if (!archive_ || !entry) throw std::bad_alloc();
    check(archive_write_add_filter_by_name(archive_.get(), compression.c_str()));
    check(archive_write_set_format_raw(archive_.get()));
    // No time stamp, and no padding to a tape's block.
    archive_write_set_filter_option(archive_.get(), "gzip", "timestamp", nullptr);
    check(archive_write_set_bytes_in_last_block(archive_.get(), 1));
    check(archive_write_open(archive_.get(), this, nullptr, deliver, nullptr));
    archive_entry_set_filetype(entry.get(), AE_IFREG);
    check(archive_write_header(archive_.get(), entry.get()));
  }
  LibarchiveCompressor(const LibarchiveCompressor&) = delete;
  LibarchiveCompressor& operator=(const LibarchiveCompressor&) = delete;
  // Without this, libarchive would write a trailer that makes an unfinished stream look whole.
  ~LibarchiveCompressor() override { sink_ = nullptr; }

  void write(std::string_view bytes) override {
    check(archive_write_data(archive_.get(), bytes.data(), bytes.size()));
  }
  void finish() override { check(archive_write_close(archive_.get())); }

 private:
  static la_ssize_t deliver(archive* /*unused*/, void* owner, const void* bytes, std::size_t size) {
    auto& self = *static_cast<LibarchiveCompressor*>(owner);
    try {
      if (self.sink_) self.sink_({static_cast<const char*>(bytes), size});
      return static_cast<la_ssize_t>(size);
    } catch (...) {
      self.failure_ = std::current_exception();
      return -1;
    }
  }

  void check(la_ssize_t status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status < 0) fail_to_compress(archive_error_string(archive_.get()));
  }

  Sink sink_;
  std::exception_ptr failure_;
  std::unique_ptr<archive, decltype(&archive_write_free)> archive_{archive_write_new(),
                                                                   archive_write_free};
};

}  // namespace

std::unique_ptr<Compressor> compressor_for(std::string_view path, Compressor::Sink sink) {
  const Compression* compression = compression_named_by(path);
  if (compression == nullptr) return std::make_unique<NoCompressor>(std::move(sink));
  if (compression->name == "zstd") return std::make_unique<ZstdCompressor>(std::move(sink));
  return std::make_unique<LibarchiveCompressor>(std::string(compression->name), std::move(sink));
}

}  // namespace poolbench
