#include "pool/python/libpython.hpp"

#include <dlfcn.h>

#include "poolbench/error.hpp"

namespace poolbench::python {
namespace {

// Globally, since extension modules such as numpy's look for Python's functions there.
void* open_libpython(const std::string& path) {
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
  if (library == nullptr) throw InputError(dlerror());
  return library;
}

}  // namespace

Libpython::Libpython(const std::string& path) : library_(open_libpython(path)) {}

void* Libpython::find(const char* name) const {
  void* symbol = dlsym(library_, name);
  if (symbol == nullptr) {
    throw InputError(std::string(dlerror()) + "; name another Python in POOLBENCH_PYTHON");
  }
  return symbol;
}

}  // namespace poolbench::python
