#include "os/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <random>

#include "poolbench/error.hpp"

namespace poolbench {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_to_write(const std::string& path, int cause = errno) {
  throw IoError(with_cause("cannot write " + path, cause));
}

File opened_for_output(const std::string& path, int flags, const std::string& name) {
  const int descriptor = open(path.c_str(), flags | O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) fail_to_write(name);
  return {descriptor, name};
}

// False if the owner or the group cannot be kept. Some file systems have no modes or access lists.
bool take_over_rights(const File& file, const File& old) {
  constexpr const char* kAccessList = "system.posix_acl_access";
  const struct stat wanted = old.status();
  fchmod(file.descriptor(), wanted.st_mode & 0777U);
  std::string list(std::size_t{1} << 16U, '\0');
  const ssize_t size = fgetxattr(old.descriptor(), kAccessList, list.data(), list.size());
  if (size > 0) fsetxattr(file.descriptor(), kAccessList, list.data(), size, 0);
  const struct stat now = file.status();
  return (now.st_uid == wanted.st_uid && now.st_gid == wanted.st_gid) ||
         fchown(file.descriptor(), wanted.st_uid, wanted.st_gid) == 0;
}

// For an output whose own folder takes no new file.
File staging_file(const std::string& name) try {
  return File::temporary(scratch_directory(), name);
} catch (const IoError&) {
  const int descriptor = memfd_create("poolbench", MFD_CLOEXEC);
  if (descriptor < 0) fail_to_write(name);
  return {descriptor, name};
}

// The room is taken first, so that a full disk leaves the old content whole.
void overwrite(const File& target, const File& source) {
  const auto size = static_cast<off_t>(source.size());
  if (size != 0 && fallocate(target.descriptor(), FALLOC_FL_KEEP_SIZE, 0, size) != 0 &&
      (errno == ENOSPC || errno == EDQUOT || errno == EFBIG)) {
    fail_to_write(target.name());
  }
  std::vector<std::byte> buffer(std::size_t{1} << 20U);
  std::uint64_t done = 0;
  while (const std::size_t count = source.read_at(done, buffer)) {
    target.write_at(done, {buffer.data(), count});
    done += count;
  }
  if (ftruncate(target.descriptor(), size) != 0) fail_to_write(target.name());
  target.sync();
}

bool is_same_file(const std::string& left, const std::string& right) {
  std::error_code ignored;
  return fs::equivalent(left, right, ignored) ||
         output_place(left).path == output_place(right).path;
}

void check_writable(const std::string& output, const OutputPlace& place) {
  if (place.descriptor < 0 && place.is_stream) {
    // Opening a pipe would wait for its reader, and closing it would end that reader.
    std::error_code ignored;
    if (fs::is_socket(output, ignored)) fail_to_write(output, ENXIO);
    if (access(output.c_str(), W_OK) != 0) fail_to_write(output);
    return;
  }
  const OutputFile trial(output);
  if (place.descriptor < 0) trial.write("\n");  // the disk may be full already
}

}  // namespace

bool is_standard_output(const std::string& path) {
  return !path.empty() && output_place(path).descriptor == STDOUT_FILENO;
}

OutputFile::OutputFile(const std::string& path) {
  const OutputPlace place = output_place(path);
  if (place.descriptor >= 0) {
    const std::string name = path == "-" ? "standard output" : path;
    const int flags = fcntl(place.descriptor, F_GETFL);
    if (flags < 0 || (flags & O_ACCMODE) == O_RDONLY) fail_to_write(name, EBADF);
    file_.emplace(fcntl(place.descriptor, F_DUPFD_CLOEXEC, 0), name);
  } else if (place.is_stream) {
    file_ = opened_for_output(path, O_APPEND, path);
  } else {
    destination_ = place.path;
    open_replacement(path);
  }
}

void OutputFile::open_replacement(const std::string& path) {
  if (path.ends_with('/')) fail_to_write(path, EISDIR);
  if (access(path.c_str(), F_OK) == 0) {
    old_ = opened_for_output(path, 0, path);
  } else if (errno != ENOENT) {
    fail_to_write(path);
  }

  const std::string folder = fs::path(destination_).parent_path();
  temporary_ = fmt::format("{}/.poolbench-{}-{:x}", folder, getpid(), std::random_device{}());
  // Without a name until it is whole, where the file system and /proc allow.
  int descriptor = access("/proc/self/fd", X_OK) == 0
                       ? open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666)
                       : -1;
  if (descriptor < 0) {
    descriptor = open(temporary_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
    if (descriptor < 0 && !old_) fail_to_write(path);
    temporary_exists_ = descriptor >= 0;
  }
  file_ = descriptor >= 0 ? File(descriptor, path) : staging_file(path);
  may_rename_ = descriptor >= 0 && (!old_ || take_over_rights(*file_, *old_));
}

OutputFile::~OutputFile() {
  if (temporary_exists_) unlink(temporary_.c_str());
}

bool OutputFile::rename_into_place() {
  file_->sync();
  if (!temporary_exists_) {
    const std::string self = fmt::format("/proc/self/fd/{}", file_->descriptor());
    temporary_exists_ =
        linkat(AT_FDCWD, self.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) == 0;
  }
  if (!temporary_exists_ || rename(temporary_.c_str(), destination_.c_str()) != 0) return false;
  temporary_exists_ = false;
  return true;
}

void OutputFile::commit() {
  if (destination_.empty() || (may_rename_ && rename_into_place())) return;
  if (!old_) fail_to_write(file_->name());
  // Opened afresh, since the file may have been moved or removed meanwhile.
  overwrite(opened_for_output(destination_, 0, old_->name()), *file_);
}

void write_file(const std::string& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void check_outputs(const Words& outputs, const Words& inputs) try {
  if (std::count_if(outputs.begin(), outputs.end(), is_standard_output) > 1) {
    throw InputError("only one output can go to standard output");
  }
  Words seen;
  for (const std::string& output : outputs) {
    if (output.empty()) continue;
    const OutputPlace place = output_place(output);
    if (place.descriptor < 0 && !place.is_stream) {
      for (const std::string& other : seen) {
        if (is_same_file(output, other)) {
          throw InputError(in_quotes(output) + " is named for two outputs");
        }
      }
      seen.push_back(output);
    }
    std::error_code ignored;
    for (const std::string& input : fs::is_other(place.path, ignored) ? Words{} : inputs) {
      if (!input.empty() && is_same_file(place.path, input == "-" ? "/dev/stdin" : input)) {
        throw InputError(in_quotes(output) + " is an input, and cannot also be an output");
      }
    }
    check_writable(output, place);
  }
} catch (const IoError& error) {
  throw InputError(error.what());
}

}  // namespace poolbench
