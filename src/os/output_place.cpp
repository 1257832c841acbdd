#include "os/output_file.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <filesystem>

namespace poolbench {
namespace {

namespace fs = std::filesystem;

// The folder's own links have been followed, where /proc is there to allow it.
bool lists_descriptors(const fs::path& folder) {
  return folder == "/dev/fd" ||
         (folder.string().starts_with("/proc/") && folder.filename() == "fd");
}

bool lists_own_descriptors(const fs::path& folder) {
  std::error_code ignored;
  const fs::path own = fs::weakly_canonical("/proc/self", ignored);
  return folder == "/dev/fd" || folder.string().starts_with(own.string() + "/");
}

// As in `--json log >> log`.
int standard_stream_into(const std::string& path) {
  struct stat file {};
  if (stat(path.c_str(), &file) != 0 || !S_ISREG(file.st_mode)) return -1;
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat stream {};
    if (fstat(descriptor, &stream) != 0) continue;
    if (stream.st_dev == file.st_dev && stream.st_ino == file.st_ino) return descriptor;
  }
  return -1;
}

}  // namespace

OutputPlace output_place(const std::string& path) {
  constexpr int kMostLinks = 40;
  std::error_code ignored;
  fs::path place = fs::absolute(path == "-" ? "/dev/stdout" : path, ignored);
  for (int links = 0; links < kMostLinks; ++links) {
    const fs::path folder = fs::weakly_canonical(place.parent_path(), ignored);
    if (!folder.empty()) place = folder / place.filename();
    if (place == "/dev/stdout") return {STDOUT_FILENO, false, place};
    if (place == "/dev/stderr") return {STDERR_FILENO, false, place};
    if (lists_descriptors(folder)) {
      const std::string name = place.filename();
      int descriptor = -1;
      const char* end = name.data() + name.size();
      const bool is_number = std::from_chars(name.data(), end, descriptor).ptr == end;
      if (is_number && lists_own_descriptors(folder)) return {descriptor, false, place};
      return {-1, true, place};
    }
    if (!fs::is_symlink(place, ignored)) break;
    place = place.parent_path() / fs::read_symlink(place, ignored);
  }
  return {standard_stream_into(place), fs::is_other(place, ignored), place};
}

}  // namespace poolbench
