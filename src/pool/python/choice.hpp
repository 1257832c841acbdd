// Which Python runs the plugins. The other side of the exchange is python/probe.py.
#pragma once

#include <string>

namespace poolbench::python {

struct Installation {
  std::string executable;  ///< which decides the virtual environment
  std::string library;
};

/// The folder that holds the poolbench package. Throws InputError.
std::string package_folder();

/// The first of POOLBENCH_PYTHON, python3 and /usr/bin/python3 that has the modules which the
/// plugin imports. Later plugins must make do with the same. Each is tried in a process of its
/// own, so a plugin that crashes as it is imported gives an InputError too.
const Installation& choose_for(const std::string& plugin);

}  // namespace poolbench::python
