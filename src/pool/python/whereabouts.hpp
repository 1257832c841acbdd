// Where Python and our packages for it are, for plots and for policies alike.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <optional>

#include "base/words.hpp"

namespace poolbench::python {

/// What POOLBENCH_PYTHON names, if anything.
inline std::optional<std::string> chosen_python() {
  const char* chosen = secure_getenv("POOLBENCH_PYTHON");
  if (chosen == nullptr || *chosen == '\0') return std::nullopt;
  return chosen;
}

inline Words pythons_to_try() {
  Words pythons{"python3", "/usr/bin/python3"};
  if (const auto chosen = chosen_python()) pythons.insert(pythons.begin(), *chosen);
  return pythons;
}

/// The folder with that file: beside an installed program, or else in the source tree.
template <class Failure>
std::string find_package(const std::string& title, const std::string& name,
                         const std::filesystem::path& source, const char* file) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path program = fs::read_symlink("/proc/self/exe", ignored);
  const fs::path installed =
      (program.parent_path() / POOLBENCH_DATA_FROM_BIN / "poolbench" / name).lexically_normal();
  for (const fs::path& folder : {installed, source}) {
    if (folder.is_absolute() && fs::exists(folder / file, ignored)) return folder;
  }
  throw Failure(title + " is in neither " + installed.string() + " nor " + source.string());
}

}  // namespace poolbench::python
