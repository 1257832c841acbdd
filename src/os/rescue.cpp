#include "os/output_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <filesystem>

#include "os/console.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

// The new file's path, or nothing.
std::string saved_in(const std::string& folder, const std::string& ending, std::string_view text) {
  std::string path = folder + "/poolbench-rescued-XXXXXX" + ending;
  const int descriptor = mkostemps(path.data(), static_cast<int>(ending.size()), O_CLOEXEC);
  if (descriptor < 0) return "";
  try {
    const File file(descriptor, path);
    file.write(text);
    file.sync();
    return path;
  } catch (const IoError&) {
    unlink(path.c_str());
    return "";
  }
}

void rescue(const std::string& path, const std::string& cause, std::string_view text) {
  const std::string ending = std::filesystem::path(path).extension().string().substr(0, 16);
  for (const std::string& folder : Words{scratch_directory(), ".", "/tmp"}) {
    const std::string saved = saved_in(folder, ending, text);
    if (saved.empty()) continue;
    return print_error(std::string(cause).append("; its content is saved in ").append(saved));
  }
  print_error(cause + "; no other folder takes its content, which follows");
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace

bool write_or_rescue(const std::string& path, std::string_view text) {
  // Only the reader of standard output may end the program by leaving.
  const auto on_closed_pipe = std::signal(SIGPIPE, is_standard_output(path) ? SIG_DFL : SIG_IGN);
  bool is_written = true;
  try {
    write_file(path, text);
  } catch (const IoError& error) {
    rescue(path, error.what(), text);
    is_written = false;
  }
  std::signal(SIGPIPE, on_closed_pipe);
  return is_written;
}

}  // namespace poolbench
