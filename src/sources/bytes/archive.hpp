// A tar or zip archive is read as the one file in it. Folders, links and macOS's metadata do not
// count as files. An archive of several files is refused when the second is reached.
#pragma once

#include <string>
#include <string_view>

#include "sources/bytes/byte_source.hpp"

namespace poolbench {

/// "tar" or "zip", or "" for neither. Throws InputError for a known container that cannot be read.
std::string_view archive_kind_of(std::string_view head);

struct ArchiveMember {
  std::string name;
  ByteBuffer bytes;
};
ArchiveMember only_member(ByteBuffer wrapped, std::string_view kind);

/// Passes over the whole archive, and throws unless it holds one file.
void expect_one_member(ByteBuffer wrapped, std::string_view kind);

}  // namespace poolbench
