#include "record/sqlite/connection.hpp"

#include <new>

#include "poolbench/error.hpp"

namespace poolbench {

Connection::Connection(const std::string& name, int flags, const char* vfs) {
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2(name.c_str(), &opened, flags, vfs);
  handle_.reset(opened);
  check(status);
}

void Connection::execute(const std::string& sql) const {
  check(sqlite3_exec(get(), sql.c_str(), nullptr, nullptr, nullptr));
}

void Connection::for_each_row(const char* sql,
                              const std::function<void(sqlite3_stmt*)>& visit) const {
  sqlite3_stmt* prepared = nullptr;
  check(sqlite3_prepare_v2(get(), sql, -1, &prepared, nullptr));
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> owner(prepared, sqlite3_finalize);
  int status = SQLITE_OK;
  while ((status = sqlite3_step(prepared)) == SQLITE_ROW) visit(prepared);
  check(status);
}

void Connection::check(int status) const {
  if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE) return;
  if (status == SQLITE_NOMEM) throw std::bad_alloc();
  throw InputError(sqlite3_errcode(get()) == status ? sqlite3_errmsg(get())
                                                    : sqlite3_errstr(status));
}

}  // namespace poolbench
