#include "base/file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <utility>

#include "poolbench/error.hpp"

namespace poolbench {
namespace {

template <class Call>
std::size_t retried(const char* verb, const std::string& name, Call call) {
  for (;;) {
    const auto result = call();
    const int cause = errno;
    if (result >= 0) return static_cast<std::size_t>(result);
    if (cause != EINTR) throw IoError(with_cause("cannot " + (verb + (" " + name)), cause));
  }
}

template <class Call>
void write_fully(const std::string& name, std::size_t size, Call write_from) {
  for (std::size_t done = 0; done < size;) {
    const std::size_t count = retried("write", name, [&] { return write_from(done); });
    if (count == 0) throw IoError(with_cause("cannot write " + name, ENOSPC));
    done += count;
  }
}

}  // namespace

File File::open(const std::string& path, int flags) {
  const auto call = [&] { return ::open(path.c_str(), flags | O_CLOEXEC, 0666); };
  return {static_cast<int>(retried("open", path, call)), path};
}

File File::temporary(const std::string& directory, const std::string& purpose) {
  const std::string name = purpose + " in " + directory;
  const int unnamed = ::open(directory.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (unnamed >= 0) return {unnamed, name};

  // Some file systems, NFS among them, have no O_TMPFILE.
  std::string path = directory + "/.poolbench-XXXXXX";
  const auto call = [&] { return mkostemp(path.data(), O_CLOEXEC); };
  File file(static_cast<int>(retried("create", name, call)), name);
  unlink(path.c_str());
  return file;
}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(name_, other.name_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::size_t File::read_at(std::uint64_t offset, std::span<std::byte> buffer) const {
  std::size_t done = 0;
  while (done < buffer.size()) {
    const std::size_t count = retried("read", name_, [&] {
      return pread(descriptor_, &buffer[done], buffer.size() - done,
                   static_cast<off_t>(offset + done));
    });
    done += count;
    // With O_DIRECT, reading on from an unaligned end of file may fail instead of returning 0.
    if (count == 0 || (done < buffer.size() && offset + done >= size())) break;
  }
  return done;
}

std::size_t File::read_some(std::span<char> buffer) const {
  return retried("read", name_, [&] { return ::read(descriptor_, buffer.data(), buffer.size()); });
}

std::string File::content() const {
  std::string bytes(size(), '\0');
  bytes.resize(read_at(0, std::as_writable_bytes(std::span(bytes))));
  return bytes;
}

void File::write_at(std::uint64_t offset, std::span<const std::byte> bytes) const {
  write_fully(name_, bytes.size(), [&](std::size_t done) {
    return pwrite(descriptor_, &bytes[done], bytes.size() - done,
                  static_cast<off_t>(offset + done));
  });
}

void File::write(std::span<const char> bytes) const {
  write_fully(name_, bytes.size(), [&](std::size_t done) {
    return ::write(descriptor_, &bytes[done], bytes.size() - done);
  });
}

void File::sync() const {
  retried("sync", name_, [&] { return fdatasync(descriptor_); });
}

struct stat File::status() const {
  struct stat result {};
  retried("examine", name_, [&] { return fstat(descriptor_, &result); });
  return result;
}

std::string scratch_directory() {
  const char* chosen = std::getenv("TMPDIR");
  if (chosen != nullptr && *chosen != '\0') return chosen;
  return access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

}  // namespace poolbench
