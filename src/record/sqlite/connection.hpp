#pragma once

#include <sqlite3.h>

#include <functional>
#include <memory>
#include <string>

namespace poolbench {

/// An open SQLite database. Failures throw InputError with SQLite's cause and no place.
class Connection {
 public:
  Connection(const std::string& name, int flags, const char* vfs = nullptr);

  [[nodiscard]] sqlite3* get() const { return handle_.get(); }
  void execute(const std::string& sql) const;
  void for_each_row(const char* sql, const std::function<void(sqlite3_stmt*)>& visit) const;
  /// Throws unless `status` means success.
  void check(int status) const;

 private:
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_{nullptr, sqlite3_close};
};

}  // namespace poolbench
