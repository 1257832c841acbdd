#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "base/words.hpp"
#include "record/postgres/libpq.hpp"

namespace poolbench::postgres {

inline std::uint32_t as_oid(const std::string& text) { return std::stoul(text); }

/// A read-only session. No message repeats the conninfo, which may hold a password.
class Connection {
 public:
  /// `database` replaces the conninfo's, if given. Throws InputError.
  explicit Connection(const std::string& conninfo, const std::string& database = "");

  // These throw IoError. Each is one transaction, and gives the rows of all its statements.
  std::vector<Words> rows(const std::string& sql);
  std::string text(const std::string& sql) { return rows(sql).at(0).at(0); }
  std::int64_t number(const std::string& sql) { return std::stoll(text(sql)); }

  /// Does not wait.
  bool is_alive();
  /// 150004 for 15.4.
  [[nodiscard]] int version() const { return libpq().serverVersion(handle_.get()); }

 private:
  void wait_for_result();
  [[nodiscard]] std::string last_error() const;

  std::unique_ptr<PGconn, decltype(&PQfinish)> handle_{nullptr, libpq().finish};
};

}  // namespace poolbench::postgres
