#include "record/postgres/connection.hpp"

#include <poll.h>

#include <array>

#include "os/interrupt.hpp"
#include "os/progress.hpp"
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
  const std::array<const char*, 6> keys{"connect_timeout", "fallback_application_name", "dbname",
                                        "dbname",          "client_encoding",           nullptr};
  // A login waits while a catalog is locked, and one to another database only asks for names.
  const std::array<const char*, 6> values{database.empty() ? "10" : "3",
                                          "poolbench",
                                          conninfo.c_str(),
                                          database.c_str(),
                                          "UTF8",
                                          nullptr};
  handle_.reset(libpq().connectdbParams(keys.data(), values.data(), 1));
  if (libpq().status(handle_.get()) != CONNECTION_OK) {
    throw InputError("cannot connect to PostgreSQL: " + last_error());
  }
  libpq().setNoticeProcessor(
      handle_.get(), [](void* /*argument*/, const char* /*notice*/) {}, nullptr);
}

// The settings last for one transaction, since a pooler may hand the session to another client.
std::vector<Words> Connection::rows(const std::string& sql) {
  const std::string all_sql =
      "SET TRANSACTION READ ONLY; SET LOCAL search_path = pg_catalog; SET LOCAL statement_timeout "
      "= '1min'; SET LOCAL lock_timeout = '1s';" +
      sql;
  std::vector<Words> all;
  bool has_failed = libpq().sendQuery(handle_.get(), all_sql.c_str()) == 0;
  while (handle_) {
    wait_for_result();
    const std::unique_ptr<PGresult, decltype(&PQclear)> result(libpq().getResult(handle_.get()),
                                                               libpq().clear);
    if (!result) break;
    const ExecStatusType status = libpq().resultStatus(result.get());
    has_failed = has_failed || (status != PGRES_TUPLES_OK && status != PGRES_COMMAND_OK);
    for (int row = 0; row < libpq().ntuples(result.get()); ++row) {
      Words& fields = all.emplace_back();
      for (int column = 0; column < libpq().nfields(result.get()); ++column) {
        fields.emplace_back(libpq().getvalue(result.get(), row, column));
      }
    }
  }
  if (has_failed) throw IoError("a query to PostgreSQL failed: " + last_error());
  return all;
}

// A server behind a broken network never answers, not even that the time is up.
void Connection::wait_for_result() {
  constexpr double kLongestSilence = 70;
  constexpr double kAfterInterrupt = 3;
  const Stopwatch silence;
  while (libpq().consumeInput(handle_.get()) != 0 && libpq().isBusy(handle_.get()) != 0) {
    if (silence.seconds() > (was_interrupted() ? kAfterInterrupt : kLongestSilence)) {
      handle_.reset();
      throw IoError("PostgreSQL does not answer");
    }
    pollfd socket{libpq().socket(handle_.get()), POLLIN, 0};
    poll(&socket, 1, 100);
  }
}

bool Connection::is_alive() {
  return libpq().consumeInput(handle_.get()) != 0 && libpq().status(handle_.get()) == CONNECTION_OK;
}

std::string Connection::last_error() const {
  return join(split(trim(libpq().errorMessage(handle_.get())), '\n'), " ");
}

}  // namespace poolbench::postgres
