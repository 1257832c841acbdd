#include "record/sqlite/scratch_database.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <optional>

#include "poolbench/error.hpp"
#include "record/sqlite/sqlite_format.hpp"

namespace poolbench {
namespace {

constexpr const char* kScratchName = "poolbench-scratch";
constexpr int kSubpageRead = 0x8000;  // SQLITE_IOCAP_SUBPAGE_READ, which older headers lack

File unnamed_file() { return File::temporary(scratch_directory(), "a copy of the database"); }

}  // namespace

struct ScratchDatabase::OpenFile : sqlite3_file {
  ScratchDatabase& owner;
  std::optional<File> own;  // empty for the database itself
  bool is_log;

  [[nodiscard]] const File& file() const { return own ? *own : owner.file_; }
  static OpenFile& of(sqlite3_file* handle) { return *static_cast<OpenFile*>(handle); }

  void report(const Listener& listener, std::uint64_t offset,
              std::span<const std::byte> bytes) const {
    if (!listener) return;
    if (!own && offset % owner.page_size == 0) listener(offset / owner.page_size + 1, bytes, false);
    if (is_log && bytes.size() == owner.page_size) {  // not a header, or a page with one
      std::array<std::byte, 4> page{};
      own->read_at(offset - sqlite_format::kLogFrameHeaderSize, page);
      listener(sqlite_format::number_at(page, 0), bytes, true);
    }
  }

  // No exception may pass through SQLite.
  template <class Call>
  static int guarded(ScratchDatabase& database, Call call) {
    try {
      return call();
    } catch (...) {
      database.failure_ = std::current_exception();
      return SQLITE_IOERR;
    }
  }

  static int read(sqlite3_file* handle, void* buffer, int size, sqlite3_int64 offset) {
    return guarded(of(handle).owner, [&] {
      const std::span bytes(static_cast<std::byte*>(buffer), size);
      const std::span rest = bytes.subspan(of(handle).file().read_at(offset, bytes));
      std::ranges::fill(rest, std::byte{0});
      of(handle).report(of(handle).owner.on_read, offset, bytes);
      return rest.empty() ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
    });
  }

  static int write(sqlite3_file* handle, const void* buffer, int size, sqlite3_int64 offset) {
    return guarded(of(handle).owner, [&] {
      const std::span bytes(static_cast<const std::byte*>(buffer), size);
      of(handle).file().write_at(offset, bytes);
      of(handle).report(of(handle).owner.on_write, offset, bytes);
      return SQLITE_OK;
    });
  }

  static int truncate(sqlite3_file* handle, sqlite3_int64 size) {
    const File& target = of(handle).file();
    return guarded(of(handle).owner, [&] {
      if (ftruncate(target.descriptor(), size) == 0) return SQLITE_OK;
      const int cause = errno;
      throw IoError(with_cause("cannot truncate " + target.name(), cause));
    });
  }

  static int measure(sqlite3_file* handle, sqlite3_int64* size) {
    return guarded(of(handle).owner, [&] {
      *size = static_cast<sqlite3_int64>(of(handle).file().size());
      return SQLITE_OK;
    });
  }

  static sqlite3_io_methods methods() {
    sqlite3_io_methods calls{};
    calls.iVersion = 1;
    calls.xClose = [](sqlite3_file* handle) {
      of(handle).own.reset();
      return SQLITE_OK;
    };
    calls.xRead = read;
    calls.xWrite = write;
    calls.xTruncate = truncate;
    calls.xFileSize = measure;
    calls.xSync = calls.xLock = calls.xUnlock = [](sqlite3_file*, int) { return SQLITE_OK; };
    calls.xCheckReservedLock = [](sqlite3_file*, int* is_locked) {
      *is_locked = 0;
      return SQLITE_OK;
    };
    calls.xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; };
    // These answer as SQLite's own VFS does, so that SQLite journals and reads the same pages.
    calls.xSectorSize = [](sqlite3_file*) { return 4096; };
    calls.xDeviceCharacteristics = [](sqlite3_file*) {
      return SQLITE_IOCAP_POWERSAFE_OVERWRITE | kSubpageRead;
    };
    return calls;
  }

  static int open(sqlite3_vfs* vfs, const char* /*name*/, sqlite3_file* handle, int flags,
                  int* granted) {
    static const sqlite3_io_methods calls = methods();
    auto& database = *static_cast<ScratchDatabase*>(vfs->pAppData);
    handle->pMethods = nullptr;
    if (granted != nullptr) *granted = flags;
    return guarded(database, [&] {
      std::optional<File> other;
      if ((flags & SQLITE_OPEN_MAIN_DB) == 0) other = unnamed_file();
      new (handle) OpenFile{{&calls}, database, std::move(other), (flags & SQLITE_OPEN_WAL) != 0};
      return SQLITE_OK;
    });
  }
};

// The clock and random numbers stay the default VFS's.
ScratchDatabase::ScratchDatabase() : file_(unnamed_file()), vfs_(*sqlite3_vfs_find(nullptr)) {
  vfs_.zName = kScratchName;
  vfs_.pAppData = this;
  vfs_.szOsFile = sizeof(OpenFile);
  vfs_.xOpen = OpenFile::open;
  vfs_.xDelete = [](sqlite3_vfs*, const char*, int) { return SQLITE_OK; };
  vfs_.xAccess = [](sqlite3_vfs*, const char*, int, int* exists) {
    *exists = 0;
    return SQLITE_OK;
  };
  vfs_.xFullPathname = [](sqlite3_vfs*, const char* name, int size, char* full) {
    sqlite3_snprintf(size, full, "%s", name);
    return SQLITE_OK;
  };
  sqlite3_vfs_register(&vfs_, 0);
}

ScratchDatabase::~ScratchDatabase() { sqlite3_vfs_unregister(&vfs_); }

Connection ScratchDatabase::connect() const {
  Connection database(kScratchName, SQLITE_OPEN_READWRITE, kScratchName);
  // This keeps the log's index out of shared memory, and does not change which pages are fetched.
  if (sqlite_format::is_in_wal_mode(file_)) database.execute("PRAGMA main.locking_mode=EXCLUSIVE");
  return database;
}

Connection ScratchDatabase::connect_beside(const Connection& writer) const {
  writer.check(sqlite3_wal_checkpoint(writer.get(), "main"));
  return {std::string("file:") + kScratchName + "?immutable=1",
          SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, kScratchName};
}

void ScratchDatabase::throw_if_failed() const {
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace poolbench
