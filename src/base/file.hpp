#pragma once

#include <sys/stat.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

namespace poolbench {

/// An owned file descriptor. Calls retry after EINTR and short transfers, and throw IoError.
class File {
 public:
  File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}
  static File open(const std::string& path, int flags);
  /// A file that has no name, and so cannot be left behind. `purpose` is for messages.
  static File temporary(const std::string& directory, const std::string& purpose);

  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  /// Fills the buffer, and returns less only at the end of the file.
  std::size_t read_at(std::uint64_t offset, std::span<std::byte> buffer) const;
  /// Returns as many bytes as are ready, and 0 only at the end of the file.
  std::size_t read_some(std::span<char> buffer) const;
  [[nodiscard]] std::string content() const;
  void write_at(std::uint64_t offset, std::span<const std::byte> bytes) const;
  void write(std::span<const char> bytes) const;
  void sync() const;

  [[nodiscard]] struct stat status() const;
  [[nodiscard]] std::uint64_t size() const { return static_cast<std::uint64_t>(status().st_size); }
  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  int descriptor_;
  std::string name_;
};

/// $TMPDIR, or else /var/tmp, which unlike /tmp is on a disk by convention.
std::string scratch_directory();

}  // namespace poolbench
