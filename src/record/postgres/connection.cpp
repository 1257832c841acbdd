#include "record/postgres/connection.hpp"

#include <array>

#include "poolbench/error.hpp"

namespace poolbench::postgres {
namespace {

// libpq's own message quotes the part that it could not parse, and that may be a password.
void check_conninfo(const std::string& conninfo) {
  if (conninfo.find('=') == std::string::npos && conninfo.find("://") == std::string::npos) return;
  PQconninfoOption* options = libpq().conninfoParse(conninfo.c_str(), nullptr);
  if (options == nullptr) {
    throw InputError(
        "CONNINFO is malformed; give a database's name, 'host=/run/postgresql dbname=shop user=me' "
        "or postgresql://me@localhost/shop");
  }
  libpq().conninfoFree(options);
}

}  // namespace

Connection::Connection(const std::string& conninfo, const std::string& database) {
  check_conninfo(conninfo);
  // Later keys win, and an empty value is ignored. Only the first dbname is read as a conninfo.
  const std::array<const char*, 5> keys{"connect_timeout", "fallback_application_name", "dbname",
                                        "dbname", nullptr};
  // A login waits while a catalog is locked, and one to another database only asks for names.
  const std::array<const char*, 5> values{database.empty() ? "10" : "3", "poolbench",
                                          conninfo.c_str(), database.c_str(), nullptr};
  handle_.reset(libpq().connectdbParams(keys.data(), values.data(), 1));
  if (libpq().status(handle_.get()) != CONNECTION_OK) {
    throw InputError("cannot connect to PostgreSQL: " + last_error());
  }
  libpq().setNoticeProcessor(
      handle_.get(), [](void* /*argument*/, const char* /*notice*/) {}, nullptr);
  rows(
      "SET default_transaction_read_only = on; SET search_path = pg_catalog;"
      "SET client_encoding = 'UTF8'; SET statement_timeout = '1min'; SET lock_timeout = '1s'");
  if (version() >= 140000) rows("SET idle_session_timeout = 0");
}

std::vector<Words> Connection::rows(const std::string& sql) {
  const std::unique_ptr<PGresult, decltype(&PQclear)> result(
      libpq().exec(handle_.get(), sql.c_str()), libpq().clear);
  const ExecStatusType status = libpq().resultStatus(result.get());
  if (status != PGRES_TUPLES_OK && status != PGRES_COMMAND_OK) {
    throw IoError("a query to PostgreSQL failed: " + last_error());
  }
  std::vector<Words> all(libpq().ntuples(result.get()));
  for (int row = 0; row < libpq().ntuples(result.get()); ++row) {
    for (int column = 0; column < libpq().nfields(result.get()); ++column) {
      all[row].emplace_back(libpq().getvalue(result.get(), row, column));
    }
  }
  return all;
}

bool Connection::is_alive() { return libpq().consumeInput(handle_.get()) != 0; }

std::string Connection::last_error() const {
  return join(split(trim(libpq().errorMessage(handle_.get())), '\n'), " ");
}

}  // namespace poolbench::postgres
