#pragma once

#include <exception>
#include <functional>
#include <string>

#include "base/file.hpp"
#include "record/sqlite/connection.hpp"

namespace poolbench {

/// A database whose file, journals and temporary files have no names, so that nothing can be left
/// behind. It is an SQLite VFS without locks, shared memory or mapping: one writer at a time.
class ScratchDatabase {
 public:
  ScratchDatabase();
  ScratchDatabase(const ScratchDatabase&) = delete;
  ScratchDatabase& operator=(const ScratchDatabase&) = delete;
  ~ScratchDatabase();

  [[nodiscard]] Connection connect() const;
  /// A reader with a cache of its own. The writer must be between transactions while it lasts.
  [[nodiscard]] Connection connect_beside(const Connection& writer) const;
  [[nodiscard]] const File& file() const { return file_; }
  /// Throws the IoError, if any, that SQLite knows only as "disk I/O error".
  void throw_if_failed() const;

  /// Is called with the number, from 1, of a page in the file or its write-ahead log, and the bytes
  /// from its start that were transferred. Set `page_size` with it.
  using Listener = std::function<void(std::uint32_t, std::span<const std::byte>, bool is_log)>;
  Listener on_read;
  Listener on_write;
  std::size_t page_size = 0;

 private:
  struct OpenFile;

  File file_;
  sqlite3_vfs vfs_;
  std::exception_ptr failure_;
};

/// Copies the committed state of the database at `path`, page for page. The original does not
/// change, and gains no journal, -wal or -shm file. Throws InputError that names the path.
void copy_database(const std::string& path, ScratchDatabase& copy);

}  // namespace poolbench
