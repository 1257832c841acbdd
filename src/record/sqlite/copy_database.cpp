#include "record/sqlite/scratch_database.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <filesystem>

#include "poolbench/error.hpp"
#include "record/sqlite/sqlite_format.hpp"

namespace poolbench {
namespace {

constexpr int kLockWaitMilliseconds = 3000;

bool is_in_wal_mode(const std::string& path) try {
  return sqlite_format::is_in_wal_mode(File::open(path, O_RDONLY));
} catch (const IoError& error) {
  throw InputError(error.what());
}

std::string file_uri(const std::string& path) {
  std::string uri = "file:";
  for (const char byte : path) {
    const bool is_special = byte == '%' || byte == '?' || byte == '#';
    uri += is_special ? fmt::format("%{:02x}", static_cast<int>(byte)) : std::string(1, byte);
  }
  return uri;
}

// The result changes whenever another process writes to the database.
auto write_times(const std::string& path) {
  std::error_code absent;
  return std::pair(std::filesystem::last_write_time(path, absent),
                   std::filesystem::last_write_time(path + "-wal", absent));
}

void back_up(const Connection& source, const ScratchDatabase& copy) {
  // Read something first, since a failure here gives a clearer message than the backup's would.
  const int status = sqlite3_exec(source.get(), "PRAGMA schema_version", nullptr, nullptr, nullptr);
  if (sqlite3_extended_errcode(source.get()) == SQLITE_READONLY_ROLLBACK) {
    throw InputError("a crash left it a journal to roll back; open it once with sqlite3");
  }
  source.check(status);

  const Connection target = copy.connect();
  sqlite3_backup* backup = sqlite3_backup_init(target.get(), "main", source.get(), "main");
  if (backup == nullptr) throw InputError(sqlite3_errmsg(target.get()));
  const int copied = sqlite3_backup_step(backup, -1);
  sqlite3_backup_finish(backup);
  copy.throw_if_failed();
  target.check(copied);
}

// Even a read-only connection would create a missing -wal or -shm file. If one is missing, no other
// process has the database open for sharing, so it is read without locks, which creates nothing.
void copy_file_at(const std::string& path, const ScratchDatabase& copy) {
  const auto before = write_times(path);
  const bool has_log = std::filesystem::exists(path + "-wal");
  const bool takes_locks = has_log ? std::filesystem::exists(path + "-shm") : !is_in_wal_mode(path);
  const char* query = takes_locks ? "?readonly_shm=1" : has_log ? "?vfs=unix-none" : "?immutable=1";

  const Connection source(file_uri(path) + query, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI);
  sqlite3_db_config(source.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  sqlite3_busy_timeout(source.get(), kLockWaitMilliseconds);
  if (!takes_locks) source.execute("PRAGMA locking_mode=EXCLUSIVE");  // so no -shm file is made
  back_up(source, copy);
  if (!takes_locks && write_times(path) != before) {
    throw InputError("it changed while it was being copied; try again");
  }
}

}  // namespace

void copy_database(const std::string& path, ScratchDatabase& copy) try {
  const std::filesystem::path target = std::filesystem::canonical(path);  // where -wal would be
  if (!is_regular_file(target)) throw InputError("it is not a regular file");
  // An empty file is an empty database, and SQLite would delete a journal or log beside it.
  if (file_size(target) != 0) copy_file_at(target, copy);
} catch (const std::filesystem::filesystem_error& error) {
  throw InputError("cannot read the database " + path + ": " + error.code().message());
} catch (const InputError& error) {
  throw InputError("cannot read the database " + path + ": " + error.what());
}

}  // namespace poolbench
