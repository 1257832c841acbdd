#include "record/postgres/libpq.hpp"

#include <dlfcn.h>

#include <string>

#include "poolbench/error.hpp"

namespace poolbench::postgres {
namespace {

void* loaded(void* address) {
  if (address != nullptr) return address;
  throw InputError(std::string("cannot load libpq (") + dlerror() + "); on Debian, install libpq5");
}

}  // namespace

void* Libpq::open() { return loaded(dlopen("libpq.so.5", RTLD_NOW)); }

void* Libpq::find(const char* name) const { return loaded(dlsym(library_, name)); }

const Libpq& libpq() {
  static const Libpq library;
  return library;
}

}  // namespace poolbench::postgres
