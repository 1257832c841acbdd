// Where plugins in Python join the others. The program supplies them, so that the library depends
// on nothing.
#pragma once

#include <string>
#include <vector>

#include "pool/catalog.hpp"

namespace poolbench {

/// What is known of a policy in Python, beyond its entry.
struct PythonTraits {
  bool handles_pins = false;
  bool handles_deletes = false;
  std::string digest{};       ///< of its file, and of the modules that it imported from beside it
  PolicyEntry for_threads{};  ///< the same policy, for a pool that several threads use
};

struct PythonPolicy {
  PolicyEntry entry;
  PythonTraits traits;
};

/// Throws InputError.
using PythonLoader = std::vector<PythonPolicy> (*)(const std::string& path);
/// For load_plugin() to call for a file that ends in .py.
bool set_python_loader(PythonLoader loader);

/// Null unless the policy is in Python. Such a policy's pools must be made in a forked process,
/// whose parent has no other thread: see os/forked.hpp.
const PythonTraits* python_traits(const PolicyEntry& policy);

}  // namespace poolbench
