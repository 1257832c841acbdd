#include "trace/spool.hpp"

#include <algorithm>
#include <atomic>
#include <cassert>
#include <map>
#include <optional>

#include "base/file.hpp"
#include "base/mutex.hpp"
#include "poolbench/error.hpp"
#include "trace/hashing.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kMemoryBudget = std::size_t{8} << 20U;
std::atomic<std::size_t> memory_in_use = 0;

class SpillFile {
 public:
  static SpillFile& instance() {
    static SpillFile spill;
    return spill;
  }

  std::uint64_t allocate(std::size_t size) {
    const Lock lock(mutex_);
    const auto reusable = released_.find(size);
    if (reusable != released_.end()) return released_.extract(reusable).mapped();
    end_ += size;
    return end_ - size;
  }

  void release(std::uint64_t offset, std::size_t size) {
    const Lock lock(mutex_);
    assert(offset + size <= end_);
    released_.emplace(size, offset);
  }

  const File file =
      File::temporary(scratch_directory(), "the trace's temporary copy (TMPDIR moves it)");

 private:
  Mutex mutex_;
  std::uint64_t end_ GUARDED_BY(mutex_) = 0;
  std::multimap<std::size_t, std::uint64_t> released_ GUARDED_BY(mutex_);  // offsets by size
};

}  // namespace

SpooledBytes::SpooledBytes(std::span<const std::byte> bytes) {
  if (bytes.empty()) return;
  auto place = std::make_shared<Place>();
  place->size = bytes.size();
  if (memory_in_use + bytes.size() <= kMemoryBudget) {
    place->in_memory.assign(bytes.begin(), bytes.end());
    memory_in_use += bytes.size();
  } else {
    place->offset = SpillFile::instance().allocate(bytes.size());
    place->is_spilled = true;
    SpillFile::instance().file.write_at(place->offset, bytes);
  }
  place_ = std::move(place);
}

SpooledBytes::SpooledBytes(std::size_t size, InFile in_file) {
  auto place = std::make_shared<Place>();
  place->size = size;
  place->in_file = std::move(in_file);
  place_ = std::move(place);
}

SpooledBytes::SpooledBytes(std::size_t size, Fill fill) {
  auto place = std::make_shared<Place>();
  place->size = size;
  place->fill = std::move(fill);
  place_ = std::move(place);
}

SpooledBytes::Place::~Place() {
  assert(memory_in_use >= in_memory.size());
  memory_in_use -= in_memory.size();
  if (is_spilled) SpillFile::instance().release(offset, size);
}

void SpooledBytes::copy_to(std::span<std::byte> buffer) const {
  assert(buffer.size() == size());
  if (!place_) return;
  if (const auto& [file, offset, seed, hash] = place_->in_file; file) {
    if (file->read_at(offset, buffer) != buffer.size() ||
        hash_of_bytes(buffer.data(), buffer.size(), seed) != hash) {
      throw IoError(file->name() + " was changed while it was in use");
    }
  } else if (place_->fill) {
    place_->fill(buffer);
  } else if (place_->is_spilled) {
    SpillFile::instance().file.read_at(place_->offset, buffer);
  } else {
    std::copy(place_->in_memory.begin(), place_->in_memory.end(), buffer.begin());
  }
}

}  // namespace poolbench
