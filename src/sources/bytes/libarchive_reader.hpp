#pragma once

#include <archive.h>

#include <exception>
#include <memory>
#include <string>

#include "sources/bytes/byte_source.hpp"

namespace poolbench {

/// Feeds bytes to libarchive, and turns its failures into InputError.
class LibarchiveReader {
 public:
  /// `kind` is for messages, and must outlive the reader.
  LibarchiveReader(ByteBuffer wrapped, std::string_view kind);
  LibarchiveReader(const LibarchiveReader&) = delete;
  LibarchiveReader& operator=(const LibarchiveReader&) = delete;

  [[nodiscard]] archive* get() const { return archive_.get(); }
  [[nodiscard]] std::string_view kind() const { return kind_; }

  /// Call it once the formats and filters are chosen.
  void open();
  /// The next entry, or null after the last. It is valid until the next call.
  archive_entry* next_entry();
  /// The entry's data. Returns 0 only at its end.
  std::size_t read(std::span<char> buffer);
  bool has_unread_bytes();

  struct Ending {
    std::string_view bytes;  ///< at least the last 128 KiB, if there are so many
    std::uint64_t offset;    ///< of those bytes
  };
  /// Reads the source to its end, where outer layers have their checksums.
  Ending finish();

 private:
  std::string_view take_bytes();
  [[noreturn]] void fail() const;

  ByteBuffer wrapped_;
  std::string_view kind_;
  std::string latest_bytes_;
  std::exception_ptr failure_;
  std::unique_ptr<archive, decltype(&archive_read_free)> archive_{archive_read_new(),
                                                                  archive_read_free};
};

}  // namespace poolbench
