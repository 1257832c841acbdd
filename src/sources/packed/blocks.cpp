#include "sources/packed/blocks.hpp"

#include <fmt/format.h>

#include <atomic>

#include "base/file.hpp"
#include "trace/hashing.hpp"

namespace poolbench {
namespace {

template <class Header>
std::string_view bytes_of_header(const Header& header) {
  return {reinterpret_cast<const char*>(&header), sizeof header};
}

// Returns the origin, or none if too many are held: a study may have more traces than a process may
// have open files.
ByteSource::Origin held_open(ByteSource::Origin origin) {
  constexpr unsigned kMostOpenFiles = 100;
  static std::atomic<unsigned> open_files = 0;
  if (!origin.file || open_files >= kMostOpenFiles) return {};
  ++open_files;
  origin.file = {origin.file.get(), [owner = origin.file](const File* /*file*/) { --open_files; }};
  return origin;
}

}  // namespace

std::uint64_t checksum_of(const PackedHeader& header) {
  return XXH3_64bits(&header, offsetof(PackedHeader, checksum));
}

std::uint64_t checksum_of(std::span<const char> block, const PackedHeader& header,
                          std::uint64_t offset) {
  return hash_of_bytes(block.data(), block.size(), header.checksum + offset);
}

void fail_packed(std::string_view cause) {
  throw InputError(fmt::format("the packed trace is damaged: {}", cause));
}

BlockWriter::BlockWriter(TraceOutput& output, PackedHeader header)
    : output_(output), header_(header) {
  header_.magic = little_endian<std::uint64_t>(kPackedMagic.data());
  header_.checksum = checksum_of(header_);
  output_.write(bytes_of_header(header_));
}

void BlockWriter::write_bytes(std::string_view bytes) {
  const BlockHeader block{static_cast<std::uint32_t>(bytes.size()),
                          checksum_of(bytes, header_, offset_)};
  output_.write(bytes_of_header(block));
  output_.write(bytes);
  offset_ += sizeof block + bytes.size();
}

BlockReader::BlockReader(Input& input)
    : bytes_(input.bytes()), origin_(held_open(bytes_.origin())) {
  const std::string_view head = bytes_.peek(sizeof header_);
  if (!kPackedMagic.starts_with(head.substr(0, kPackedMagic.size()))) {
    throw InputError("it is no packed trace, or its first bytes are damaged");
  }
  if (head.size() < sizeof header_) throw InputError("the packed trace is cut short in its header");
  header_ = little_endian<PackedHeader>(head.data());
  if (header_.checksum != checksum_of(header_)) fail_packed("its header's checksum is wrong");
  if (const std::uint32_t version = header_.version; version != kPackedVersion) {
    throw InputError(
        fmt::format("the packed trace has version {}, and this release reads {}; upgrade poolbench",
                    version, kPackedVersion));
  }
  unconsumed_ = sizeof header_;
}

std::string_view BlockReader::next(std::size_t expected, Size size) {
  const auto peek = [this](std::size_t count) {
    const std::string_view bytes = bytes_.peek(count).substr(0, count);
    if (bytes.size() < count) throw InputError("the packed trace is cut short");
    return bytes;
  };
  bytes_.consume(std::exchange(unconsumed_, 0));
  block_ = little_endian<BlockHeader>(peek(sizeof block_).data());
  if (block_.size != expected && !(size == Size::kOrEmpty && block_.size == 0) &&
      !(size == Size::kAtMost && block_.size < expected)) {
    fail_packed("this block's size is wrong");
  }
  const std::string_view bytes = peek(sizeof block_ + block_.size).substr(sizeof block_);
  if (block_.checksum != checksum_of(bytes, header_, bytes_.offset())) {
    fail_packed("this block's checksum is wrong");
  }
  unconsumed_ = sizeof block_ + bytes.size();
  return bytes;
}

SpooledBytes BlockReader::kept(std::string_view bytes) const {
  if (!origin_.file) return SpooledBytes(std::as_bytes(std::span(bytes)));
  const std::uint64_t offset = bytes_.offset();
  return {bytes.size(),
          {origin_.file, origin_.offset + offset + sizeof block_, header_.checksum + offset,
           block_.checksum}};
}

std::string BlockReader::read_text() {
  std::string text;
  for (std::string_view bytes; !(bytes = next(kChunkEvents, Size::kAtMost)).empty();) text += bytes;
  return text;
}

Spooled<char> BlockReader::spool_text() {
  Spooled<char> column;
  for (std::string_view bytes; !(bytes = next(kChunkEvents, Size::kAtMost)).empty();) {
    column.adopt(column.chunks(), kept(bytes));
  }
  return column;
}

void BlockReader::expect_end() {
  bytes_.consume(std::exchange(unconsumed_, 0));
  if (bytes_.peek().empty()) return;
  throw InputError("more follows the end of the packed trace; such files cannot be joined");
}

}  // namespace poolbench
