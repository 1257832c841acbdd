#include "os/output_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>

#include "os/console.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

// The new file's path, or nothing.
std::string saved_in(const std::string& folder, const std::string& ending,
                     const FileWriter& write) {
  std::string path = folder + "/poolbench-rescued-XXXXXX" + ending;
  const int descriptor = mkostemps(path.data(), static_cast<int>(ending.size()), O_CLOEXEC);
  if (descriptor < 0) return "";
  close(descriptor);
  try {
    write(path);
    return path;
  } catch (const IoError&) {
    unlink(path.c_str());
    return "";
  }
}

void rescue(const std::string& cause, const std::string& ending, const FileWriter& write) try {
  for (const std::string& folder :
       Words{scratch_directory(), ".", "/var/tmp", "/tmp", "/dev/shm"}) {
    const std::string saved = saved_in(folder, ending, write);
    if (saved.empty()) continue;
    return print_error(std::string(cause).append("; its content is saved in ").append(saved));
  }
  print_error(cause + "; no other folder takes its content, which follows");
  write("/dev/stderr");
} catch (const IoError& error) {
  print_error(error.what());
}

}  // namespace

bool write_or_rescue(const std::string& path, const std::string& ending, const FileWriter& write) {
  // Only the reader of standard output may end the program by leaving.
  const auto on_closed_pipe = std::signal(SIGPIPE, SIG_IGN);
  if (is_standard_output(path)) std::signal(SIGPIPE, on_closed_pipe);
  bool is_written = true;
  try {
    write(path);
  } catch (const IoError& error) {
    rescue(error.what(), ending, write);
    is_written = false;
  }
  std::signal(SIGPIPE, on_closed_pipe);
  return is_written;
}

}  // namespace poolbench
