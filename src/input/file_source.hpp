#pragma once

#include <functional>

#include "base/file.hpp"
#include "input/byte_source.hpp"

namespace poolbench {

/// Hears of the bytes read so far, and of the file's size (0 for a pipe).
using ReadListener = std::function<void(std::uint64_t, std::uint64_t)>;

/// Reads on from where the file stands. A regular file can be reopened.
std::unique_ptr<ByteSource> file_source(File file, ReadListener listener);

}  // namespace poolbench
