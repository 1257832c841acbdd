#pragma once

#include <libpq-fe.h>

namespace poolbench::postgres {

/// libpq, loaded when first needed. Linking it, with its libraries for TLS, Kerberos and LDAP,
/// would double the time that every other command takes to start.
class Libpq {
  // These come first, since the members below are made from them.
  static void* open();
  [[nodiscard]] void* find(const char* name) const;
  void* library_ = open();

 public:
#define POOLBENCH_LIBPQ(name) \
  decltype(&PQ##name) const name = reinterpret_cast<decltype(&PQ##name)>(find("PQ" #name))
  POOLBENCH_LIBPQ(clear);
  POOLBENCH_LIBPQ(connectdbParams);
  POOLBENCH_LIBPQ(conninfoFree);
  POOLBENCH_LIBPQ(conninfoParse);
  POOLBENCH_LIBPQ(consumeInput);
  POOLBENCH_LIBPQ(errorMessage);
  POOLBENCH_LIBPQ(finish);
  POOLBENCH_LIBPQ(getResult);
  POOLBENCH_LIBPQ(getvalue);
  POOLBENCH_LIBPQ(isBusy);
  POOLBENCH_LIBPQ(nfields);
  POOLBENCH_LIBPQ(ntuples);
  POOLBENCH_LIBPQ(resultStatus);
  POOLBENCH_LIBPQ(sendQuery);
  POOLBENCH_LIBPQ(serverVersion);
  POOLBENCH_LIBPQ(setNoticeProcessor);
  POOLBENCH_LIBPQ(socket);
  POOLBENCH_LIBPQ(status);
#undef POOLBENCH_LIBPQ
};

/// Throws InputError if it is not installed.
const Libpq& libpq();

}  // namespace poolbench::postgres
