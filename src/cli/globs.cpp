#include "cli/experiment_options.hpp"

#include <glob.h>

#include <algorithm>
#include <cerrno>
#include <memory>

#include "poolbench/error.hpp"

namespace poolbench {
namespace {

std::string with_wildcards_escaped(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("*?[\\").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

// A folder that cannot be read would silently shrink the study.
int stops_search(const char* /*path*/, int error) {
  return error == ENOENT || error == ENOTDIR ? 0 : 1;
}

}  // namespace

Words files_matching(const std::string& pattern, const std::filesystem::path& folder) {
  std::error_code ignored;
  if (pattern.find_first_of("*?[") == std::string::npos ||
      std::filesystem::exists(folder / pattern, ignored)) {
    return {pattern};
  }
  if (pattern.find("**") != std::string::npos) {
    throw InputError(in_quotes(pattern) + ": ** does not search folders; write */ for each level");
  }
  const std::string start = pattern.starts_with('/') ? "" : (folder / "").string();
  glob_t found{};
  const std::unique_ptr<glob_t, void (*)(glob_t*)> owner(&found, globfree);
  const int status = glob((with_wildcards_escaped(start) + pattern).c_str(),
                          GLOB_MARK | GLOB_NOSORT, stops_search, &found);
  if (status != 0 && status != GLOB_NOMATCH) {
    throw InputError("cannot read a folder of " + in_quotes(start + pattern));
  }
  Words names;
  for (std::size_t at = 0; at < found.gl_pathc; ++at) {
    const std::string path = found.gl_pathv[at];
    if (!path.ends_with('/')) names.push_back(path.substr(start.size()));
  }
  if (names.empty()) throw InputError("no file matches " + in_quotes(start + pattern));
  std::ranges::sort(names);
  return names;
}

}  // namespace poolbench
