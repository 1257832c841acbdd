#include "sources/bytes/byte_source.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/words.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

class FileSource final : public ByteSource {
 public:
  FileSource(File file, ReadListener listener)
      : file_(std::make_shared<File>(std::move(file))),
        size_(file_->size()),
        start_(S_ISREG(file_->status().st_mode) ? lseek(file_->descriptor(), 0, SEEK_CUR) : -1),
        listener_(std::move(listener)) {}

  std::size_t read(std::span<char> buffer) override try {
    const std::size_t count = is_second_
                                  ? file_->read_at(start_ + done_, std::as_writable_bytes(buffer))
                                  : file_->read_some(buffer);
    done_ += count;
    if (listener_) listener_(done_, size_);
    return count;
  } catch (const IoError& error) {
    throw InputError(error.what());
  }

  [[nodiscard]] std::unique_ptr<ByteSource> reopened() const override {
    if (start_ < 0) return nullptr;
    auto second = std::make_unique<FileSource>(*this);
    second->done_ = 0;
    second->is_second_ = true;
    return second;
  }

  [[nodiscard]] Origin origin() const override {
    return start_ < 0 ? Origin() : Origin{file_, static_cast<std::uint64_t>(start_)};
  }

 private:
  std::shared_ptr<const File> file_;
  std::uint64_t size_;
  off_t start_;  // negative for a pipe
  std::uint64_t done_ = 0;
  bool is_second_ = false;  // a second reader must not move the file's position
  ReadListener listener_;
};

}  // namespace

void ByteBuffer::fill(std::size_t wanted) {
  constexpr std::size_t kBlock = std::size_t{192} << 10U;  // stays in the processor's cache
  if (const std::size_t consumed = start_ - kSlack; consumed != 0) {
    std::memmove(&bytes_[kSlack], &bytes_[start_], end_ - start_);
    discarded_ += consumed;
    start_ -= consumed;
    end_ -= consumed;
  }
  // One byte more, for the read that finds the end.
  const std::size_t room = std::min(std::max(kBlock, wanted), source_->most_bytes() + 1);
  bytes_.resize(std::max(bytes_.size(), room + 2 * kSlack));
  while (end_ - start_ < wanted && !ended_) {
    const std::size_t count = source_->read({&bytes_[end_], bytes_.size() - kSlack - end_});
    end_ += count;
    ended_ = count == 0;
  }
}

std::size_t ByteBuffer::read(std::span<char> buffer) {
  if (start_ != end_ || ended_) {
    const std::size_t count = peek(0).copy(buffer.data(), buffer.size());
    consume(count);
    return count;
  }
  const std::size_t count = source_->read(buffer);
  discarded_ += count;
  ended_ = count == 0;
  return count;
}

void fail_damaged(std::string_view kind, const char* cause) {
  throw InputError("the " + std::string(kind) + " data is truncated or damaged (" +
                   printable(trim(cause != nullptr ? cause : "it ends early")) + ")");
}

std::unique_ptr<ByteSource> file_source(File file, ReadListener listener) {
  return std::make_unique<FileSource>(std::move(file), std::move(listener));
}

}  // namespace poolbench
