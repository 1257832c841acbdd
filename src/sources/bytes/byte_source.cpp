#include "sources/bytes/byte_source.hpp"

#include <algorithm>
#include <cstring>

#include "base/words.hpp"
#include "poolbench/error.hpp"

namespace poolbench {

void ByteBuffer::fill(std::size_t wanted) {
  constexpr std::size_t kBlock = std::size_t{192} << 10U;  // stays in the processor's cache
  if (const std::size_t consumed = start_ - kSlack; consumed != 0) {
    std::memmove(&bytes_[kSlack], &bytes_[start_], end_ - start_);
    discarded_ += consumed;
    start_ -= consumed;
    end_ -= consumed;
  }
  bytes_.resize(std::max(bytes_.size(), std::max(kBlock, wanted) + 2 * kSlack));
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

}  // namespace poolbench
