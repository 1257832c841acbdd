#include "sources/bytes/byte_source.hpp"

#include <algorithm>
#include <utility>

#include "os/made_ahead.hpp"
#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {
namespace {

class ReadAheadSource final : public ByteSource {
 public:
  explicit ReadAheadSource(ByteBuffer bytes) : bytes_(std::move(bytes)) {}

  std::size_t read(std::span<char> buffer) override {
    if (!has_begun_) {
      const std::size_t count = bytes_.read(buffer);
      // At once, so that the thread works while the format is being detected.
      has_begun_ = bytes_.offset() > kSmallFile;
      if (has_begun_) blocks_.run_ahead();
      return count;
    }
    while (rest_.empty()) {
      if (block_.failure) std::rethrow_exception(block_.failure);
      if (block_.is_last) return 0;
      blocks_.next(block_);
      rest_ = {block_.bytes.data(), block_.size};
    }
    const std::size_t count = rest_.copy(buffer.data(), buffer.size());
    rest_.remove_prefix(count);
    return count;
  }

 private:
  struct Block {
    FlatArray<char> bytes;
    std::size_t size = 0;
    bool is_last = false;
    std::exception_ptr failure;  // thrown once the bytes have been read
  };
  static constexpr std::size_t kSmallFile = std::size_t{128} << 10U;
  static constexpr std::size_t kBlockBytes = std::size_t{1} << 20U;  // waking a thread is slow

  // Reads in small steps, since a decompressor that fails loses all its output from that call.
  bool fill(Block& block) try {
    constexpr std::size_t kStep = std::size_t{32} << 10U;
    block.size = 0;
    block.bytes.resize(kBlockBytes);
    while (!block.is_last && block.size + kStep <= kBlockBytes) {
      const std::size_t count = bytes_.read({&block.bytes[block.size], kStep});
      block.size += count;
      block.is_last = count == 0;
    }
    return !block.is_last;
  } catch (...) {
    block.is_last = true;
    block.failure = std::current_exception();
    return false;
  }

  ByteBuffer bytes_;
  Block block_;
  std::string_view rest_;  // of block_
  bool has_begun_ = false;
  MadeAhead<Block> blocks_{[this](Block& block) { return fill(block); }};
};

}  // namespace

ByteBuffer read_ahead(ByteBuffer bytes) {
  return ByteBuffer(std::make_unique<ReadAheadSource>(std::move(bytes)));
}

}  // namespace poolbench
