#include "sources/bytes/input.hpp"

#include <utility>

#include "poolbench/error.hpp"
#include "sources/bytes/archive.hpp"
#include "sources/bytes/decompression.hpp"

namespace poolbench {
namespace {

bool ends_soon(ByteBuffer& bytes) {
  constexpr std::size_t kFirstLook = std::size_t{64} << 10U;
  constexpr std::size_t kLongestLook = std::size_t{16} << 20U;
  for (std::size_t wanted = kFirstLook; wanted <= kLongestLook; wanted *= 4) {
    if (bytes.peek(wanted + 1).size() <= wanted) return true;
  }
  return false;
}

struct Layer {
  std::string_view kind;
  bool is_archive;
};

// Makes a separate pass to check that the innermost archive holds one file. A reader may stop
// early, at a limit or at a README's first line, and so never reach a second file.
void list_last_layer(const ByteSource& source, std::span<const Layer> layers) {
  std::unique_ptr<ByteSource> second = source.reopened();
  if (!second) return;
  ByteBuffer bytes(std::move(second));
  for (const auto& [kind, is_archive] : layers.first(layers.size() - 1)) {
    bytes = is_archive ? only_member(std::move(bytes), kind).bytes
                       : decompressed(std::move(bytes), kind);
  }
  expect_one_member(std::move(bytes), layers.back().kind);
}

}  // namespace

ByteBuffer unwrap(std::unique_ptr<ByteSource> source, std::string path, ReadReport& report) {
  constexpr std::size_t kHeadBytes = 1024;
  constexpr std::size_t kMostLayers = 4;
  const ByteSource& outermost = *source;
  ByteBuffer bytes(std::move(source));
  for (std::vector<Layer> layers;;) {
    const std::string_view head = bytes.peek(kHeadBytes);
    const std::string_view compression = compression_of(head, path);
    const std::string_view kind = compression.empty() ? archive_kind_of(head) : compression;
    if (kind.empty()) {
      if (!layers.empty() && outermost.origin().file) bytes = read_ahead(std::move(bytes));
      return bytes;
    }
    if (layers.size() == kMostLayers) throw InputError("it is packed too many times over");
    layers.push_back({kind, compression.empty()});
    report.compression.append(layers.size() == 1 ? "" : ", ").append(kind);
    if (layers.back().is_archive) {
      ArchiveMember member = only_member(std::move(bytes), kind);
      bytes = std::move(member.bytes);
      path = report.member = member.name;
      if (!ends_soon(bytes)) list_last_layer(outermost, layers);
    } else {
      bytes = decompressed(std::move(bytes), kind);
      path = without_compression_extension(path);
    }
  }
}

}  // namespace poolbench
