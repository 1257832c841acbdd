#include "poolbench/file_storage.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <filesystem>

#include "base/file.hpp"
#include "pool/page_buffer.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

struct statfs file_system_of(const File& file) {
  struct statfs result {};
  if (fstatfs(file.descriptor(), &result) != 0) {
    const int cause = errno;
    throw IoError(with_cause("cannot examine the file system of " + file.name(), cause));
  }
  return result;
}

// A device may grant O_DIRECT and then refuse pages smaller than its blocks.
bool takes_direct_pages(const File& file, std::size_t page_size) {
#ifdef STATX_DIOALIGN
  struct statx about {};
  if (statx(file.descriptor(), "", AT_EMPTY_PATH, STATX_DIOALIGN, &about) == 0 &&
      (about.stx_mask & STATX_DIOALIGN) != 0) {
    return about.stx_dio_offset_align != 0 &&
           page_size >= std::max(about.stx_dio_offset_align, about.stx_dio_mem_align);
  }
#endif
  return page_size >= kDefaultPageSize;  // before Linux 6.1 there is no asking: 4096 is safe
}

bool switch_to_direct(const File& file, std::size_t page_size) {
  const int flags = fcntl(file.descriptor(), F_GETFL);
  return takes_direct_pages(file, page_size) && flags >= 0 &&
         fcntl(file.descriptor(), F_SETFL, flags | O_DIRECT) == 0;
}

// A page that stays in the kernel's cache after it is written out and dropped has nowhere to go.
bool keeps_pages_in_memory(const std::string& folder, bool tries_direct = true) try {
  const auto size = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const File trial = File::temporary(folder, "a trial file");
  if (tries_direct) switch_to_direct(trial, size);  // a volatile overlay ignores fsync
  const PageBuffer buffer(1, size);
  std::ranges::fill(buffer.pages(0), std::byte{1});
  trial.write_at(0, buffer.pages(0));
  fsync(trial.descriptor());
  posix_fadvise(trial.descriptor(), 0, 0, POSIX_FADV_DONTNEED);
  void* page = mmap(nullptr, size, PROT_READ, MAP_SHARED, trial.descriptor(), 0);
  if (page == MAP_FAILED) return false;
  unsigned char state = 0;
  const bool is_resident = mincore(page, size, &state) == 0 && (state & 1U) != 0;
  munmap(page, size);
  return is_resident;
} catch (const IoError&) {
  // An overlay grants O_DIRECT even where what it lies on has none.
  return tries_direct && keeps_pages_in_memory(folder, false);
}

bool lives_in_memory(const File& file) {
  const auto type = file_system_of(file).f_type;
  if (type != OVERLAYFS_SUPER_MAGIC) return type == TMPFS_MAGIC || type == RAMFS_MAGIC;
  // An overlay does not name the file system that it writes to.
  std::error_code ignored;
  const std::string link = "/proc/self/fd/" + std::to_string(file.descriptor());
  const std::filesystem::path path = std::filesystem::read_symlink(link, ignored);
  return !path.empty() && keeps_pages_in_memory(path.parent_path());
}

File open_for_pages(const std::string& path, const FileOptions& options) {
  check_page_size(options.page_size);  // before the file is created
  return File::open(path, O_RDWR | O_CREAT);
}

}  // namespace

void check_page_size(std::uint64_t bytes) {
  if (bytes < 512 || bytes > (std::uint64_t{16} << 20U) || !std::has_single_bit(bytes)) {
    throw InputError("the page size must be a power of two from 512 bytes to 16 MiB, not " +
                     std::to_string(bytes));
  }
}

FileStorage::FileStorage(const std::string& path, FileOptions options)
    : FileStorage(open_for_pages(path, options), options) {}

// Recent kernels let tmpfs accept O_DIRECT, though there is no device to go direct to.
FileStorage::FileStorage(File file, FileOptions options)
    : file_(std::make_unique<File>(std::move(file))),
      page_size_(options.page_size),
      memory_backed_(lives_in_memory(*file_)),
      direct_(options.direct && !memory_backed_ && switch_to_direct(*file_, page_size_)) {}

std::unique_ptr<FileStorage> FileStorage::temporary(const std::string& directory,
                                                    FileOptions options) {
  check_page_size(options.page_size);
  return std::unique_ptr<FileStorage>(
      new FileStorage(File::temporary(directory, "the data file"), options));
}

FileStorage::~FileStorage() = default;

std::uint64_t FileStorage::page_count() const {
  return (file_->size() + page_size_ - 1) / page_size_;
}

void FileStorage::read(PageId page, std::span<std::byte> buffer) {
  const std::size_t count = file_->read_at(std::uint64_t{index(page)} * page_size_, buffer);
  if (count == 0) {
    throw IoError("page " + std::to_string(index(page)) + " is past the end of " + file_->name());
  }
  std::fill(buffer.data() + count, buffer.data() + buffer.size(), std::byte{0});
}

void FileStorage::write(PageId page, std::span<const std::byte> buffer) {
  file_->write_at(std::uint64_t{index(page)} * page_size_, buffer);
}

void FileStorage::sync() { file_->sync(); }

std::uint64_t FileStorage::free_bytes() const {
  const struct statfs about = file_system_of(*file_);
  // A file system without a size, such as ramfs, reports no blocks at all.
  return about.f_blocks == 0 ? kNever : about.f_bavail * static_cast<std::uint64_t>(about.f_frsize);
}

}  // namespace poolbench
