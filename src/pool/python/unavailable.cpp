// Stands in for the rest of this folder, in a build that lacks what it needs.
#include "pool/plugin_loader.hpp"

#ifdef POOLBENCH_PYTHON_LACKS
namespace poolbench {
namespace {

std::vector<PythonPolicy> refuse_python(const std::string& /*path*/) {
  throw InputError(
      "this poolbench was built without policies in Python; build it again "
      "with " POOLBENCH_PYTHON_LACKS);
}

[[maybe_unused]] const bool kPythonIsRefused = set_python_loader(refuse_python);

}  // namespace
}  // namespace poolbench
#endif
