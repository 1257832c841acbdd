#pragma once

#include <array>
#include <string>
#include <string_view>

#include "sources/bytes/byte_source.hpp"

namespace poolbench {

struct Compression {
  std::string_view name;
  std::string_view extension;
  std::string_view magic;
};
inline constexpr std::array<Compression, 4> kCompressions{{{"gzip", ".gz", "\x1f\x8b\x08"},
                                                           {"zstd", ".zst", "\x28\xb5\x2f\xfd"},
                                                           {"xz", ".xz", {"\xfd\x37zXZ\0", 6}},
                                                           {"bzip2", ".bz2", "BZh"}}};

/// Whether `head` starts with `magic`, with at most one byte wrong.
bool nearly_starts_with(std::string_view head, std::string_view magic);

/// The compression that the path's extension names; null for none.
const Compression* compression_named_by(std::string_view path);
std::string without_compression_extension(std::string path);

/// The compression's name, or "" for none. The bytes decide; the path only helps to see damage.
std::string_view compression_of(std::string_view head, std::string_view path);
ByteBuffer decompressed(ByteBuffer compressed, std::string_view compression);

}  // namespace poolbench
