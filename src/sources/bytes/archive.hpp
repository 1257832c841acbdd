// A tar or zip archive stands for the one file in it. Folders, links and what macOS adds are no
// files. An archive of several is refused when its second file is reached.
#pragma once

#include <string>
#include <string_view>

#include "sources/bytes/byte_source.hpp"

namespace poolbench {

/// "tar" or "zip", or "" for none. Refuses the packings that are known but not read.
std::string_view archive_kind_of(std::string_view head);

struct ArchiveMember {
  std::string name;
  ByteBuffer bytes;
};
ArchiveMember only_member(ByteBuffer wrapped, std::string_view kind);

/// Passes over the whole archive, and throws unless it holds one file.
void expect_one_member(ByteBuffer wrapped, std::string_view kind);

}  // namespace poolbench
