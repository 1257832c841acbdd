#pragma once

#include <memory>
#include <string>

#include "base/words.hpp"
#include "sources/bytes/byte_source.hpp"

namespace poolbench {

struct Unwrapped {
  ByteBuffer bytes;
  Words layers{};        ///< from the outside in, as in "gzip", "tar"
  std::string member{};  ///< the name of the file in the innermost archive
};

/// Takes off compression and archives of one file, in any order. An archive of several files is
/// refused here, unless it comes from a pipe and its first file is over 16 MiB; then it is refused
/// at the end of that file.
Unwrapped unwrap(std::unique_ptr<ByteSource> source, std::string path);

}  // namespace poolbench
