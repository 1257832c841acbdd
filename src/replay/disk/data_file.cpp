#include "replay/disk/data_file.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <cstring>

#include "base/wording.hpp"
#include "os/interrupt.hpp"
#include "os/progress.hpp"
#include "pool/page_buffer.hpp"
#include "poolbench/toolkit/random.hpp"

namespace poolbench {
namespace {

// A page starts with this, and repeats it in every sector so that a write changes them all.
// Its last eight bytes are the checksum of the rest.
struct Stamp {
  PageId page;
  std::uint32_t version;
};
constexpr std::size_t kStampSpacing = 512;

Stamp stamp_of(const std::byte* bytes) {
  Stamp stamp{};
  std::memcpy(&stamp, bytes, sizeof stamp);
  return stamp;
}

}  // namespace

DataFile::DataFile(const Settings& settings, std::uint32_t pages, std::size_t page_bytes)
    : file_(FileStorage::temporary(
          settings.data_directory,
          {page_bytes, settings.is_direct && !settings.is_as_fast_as_memory})),
      is_memory_backed_(file_->is_memory_backed() || settings.is_as_fast_as_memory),
      versions_(pages) {
  const std::uint64_t bytes = std::uint64_t{pages} * page_size();
  if (bytes > file_->free_bytes()) {
    throw IoError(fmt::format(
        "the data file needs {}, and {} has {} free; choose another --data-dir, or --engine sim",
        bytes_text(static_cast<double>(bytes)), settings.data_directory,
        bytes_text(static_cast<double>(file_->free_bytes()))));
  }
  fill();
}

// With random bytes, which no file system or device can compress or share.
void DataFile::fill() {
  constexpr std::size_t kBytesAtOnce = std::size_t{1} << 20U;
  const std::size_t pages_at_once = std::max<std::size_t>(kBytesAtOnce / page_size(), 1);
  const PageBuffer buffer(pages_at_once, page_size());
  Random dice(kDefaultSeed);
  Progress progress("writing the data file", versions_.size());
  for (std::size_t first = 0; first < versions_.size(); first += pages_at_once) {
    throw_if_interrupted();
    const std::size_t count = std::min(pages_at_once, versions_.size() - first);
    const std::span<std::byte> bytes = buffer.pages(0, count);
    for (std::size_t at = 0; at < bytes.size(); at += sizeof(std::uint64_t)) {
      const std::uint64_t noise = dice.next();
      std::memcpy(&bytes[at], &noise, sizeof noise);
    }
    for (std::size_t page = 0; page < count; ++page) {
      stamp(PageId{static_cast<std::uint32_t>(first + page)}, buffer.pages(page).data());
    }
    file_->write(PageId{static_cast<std::uint32_t>(first)}, bytes);
    progress.advance(count);
  }
  file_->sync();
}

void DataFile::stamp(PageId page, std::byte* bytes) const {
  const Stamp mark{page, versions_[index(page)].latest};
  for (std::size_t at = 0; at < page_size(); at += kStampSpacing) {
    std::memcpy(bytes + at, &mark, sizeof mark);
  }
  const std::size_t covered = page_size() - sizeof(XXH64_hash_t);
  const XXH64_hash_t checksum = XXH3_64bits(bytes, covered);
  std::memcpy(bytes + covered, &checksum, sizeof checksum);
}

void DataFile::read(PageId page, std::span<std::byte> buffer) {
  file_->read(page, buffer);
  ++reads_;
}

void DataFile::write(PageId page, std::span<const std::byte> buffer) try {
  file_->write(page, buffer);
  versions_[index(page)].written = stamp_of(buffer.data()).version;
  ++writes_;
} catch (const IoError&) {
  std::call_once(first_failure_, [this] { write_failure_ = std::current_exception(); });
  throw;
}

void DataFile::throw_if_a_write_failed() const {
  if (write_failure_) std::rethrow_exception(write_failure_);
}

void DataFile::verify(PageId page, const std::byte* bytes, bool was_read) const {
  const auto fail = [&](const std::string& problem) {
    throw IoError(fmt::format("page {} of the data file {}", index(page), problem));
  };
  if (was_read) {
    const std::size_t covered = page_size() - sizeof(XXH64_hash_t);
    const XXH64_hash_t checksum = XXH3_64bits(bytes, covered);
    if (std::memcmp(bytes + covered, &checksum, sizeof checksum) != 0) {
      fail("fails its checksum: it is torn or damaged");
    }
  }
  const Stamp found = stamp_of(bytes);
  if (found.page != page) fail(fmt::format("is misplaced: it holds page {}", index(found.page)));
  if (const std::uint32_t latest = versions_[index(page)].latest; found.version != latest) {
    fail(fmt::format("has version {}, not {}: a write was lost", found.version, latest));
  }
}

void DataFile::modify(PageId page, std::byte* bytes) {
  ++versions_[index(page)].latest;
  stamp(page, bytes);
}

void DataFile::discard_changes(PageId page) {
  versions_[index(page)].latest = versions_[index(page)].written;
}

void DataFile::verify_all_written() const {
  for (std::size_t page = 0; page < versions_.size(); ++page) {
    if (versions_[page].latest != versions_[page].written) {
      throw IoError(fmt::format("page {} of the data file was changed but never written", page));
    }
  }
}

}  // namespace poolbench
