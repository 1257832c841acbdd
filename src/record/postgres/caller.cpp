#include "record/postgres/caller.hpp"

#include <grp.h>
#include <pwd.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <optional>

#include "base/numbers.hpp"
#include "poolbench/error.hpp"

namespace poolbench::postgres {
namespace {

struct Caller {
  uid_t user;
  gid_t group;
};

std::optional<Caller> caller_in_environment() {
  const char* user = std::getenv("SUDO_UID");
  const char* group = std::getenv("SUDO_GID");
  if (getuid() != 0 || user == nullptr || group == nullptr) return std::nullopt;
  return Caller{static_cast<uid_t>(whole_number(user, "SUDO_UID")),
                static_cast<gid_t>(whole_number(group, "SUDO_GID"))};
}

// Asked first while the real user is still root.
std::optional<Caller> sudo_caller() {
  static const std::optional<Caller> kCaller = caller_in_environment();
  return kCaller;
}

void check_switch(int result) {
  if (result != 0) throw IoError(with_cause("cannot switch between root and sudo's caller", errno));
}

}  // namespace

void act_as_caller() {
  const std::optional<Caller> caller = sudo_caller();
  if (!caller) return;
  if (const passwd* account = getpwuid(caller->user)) {
    // libpq finds .pgpass by these, and so may the command.
    setenv("HOME", account->pw_dir, 1);
    setenv("USER", account->pw_name, 1);
    setenv("LOGNAME", account->pw_name, 1);
    check_switch(initgroups(account->pw_name, caller->group));
  } else {
    check_switch(setgroups(0, nullptr));
  }
  check_switch(setresgid(caller->group, caller->group, caller->group));
  check_switch(setresuid(caller->user, caller->user, 0));
}

AsRoot::AsRoot() {
  if (sudo_caller()) check_switch(seteuid(0));
}

AsRoot::~AsRoot() {
  if (seteuid(getuid()) != 0) std::abort();  // rather than go on as root
}

void become_caller() {
  const std::optional<Caller> caller = sudo_caller();
  if (!caller) return;
  check_switch(setresuid(caller->user, caller->user, caller->user));
}

void become_harmless() {
  constexpr uid_t kNobody = 65534;
  become_caller();
  if (geteuid() != 0) return;
  check_switch(setgroups(0, nullptr));
  check_switch(setresgid(kNobody, kNobody, kNobody));
  check_switch(setresuid(kNobody, kNobody, kNobody));
}

}  // namespace poolbench::postgres
