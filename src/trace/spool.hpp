// Per-event data of any length in bounded memory: what does not fit a small budget, shared by the
// whole process, goes to one unnamed temporary file. What a packed trace holds stays in its file.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace poolbench {

class File;

inline constexpr std::size_t kChunkEvents = std::size_t{1} << 16U;

/// Bytes that do not change. Any thread may read them.
class SpooledBytes {
 public:
  /// Bytes in a user's file, and their XXH3 hash with that seed.
  struct InFile {
    std::shared_ptr<const File> file;
    std::uint64_t offset = 0;
    std::uint64_t seed = 0;
    std::uint64_t hash = 0;
  };

  SpooledBytes() = default;
  explicit SpooledBytes(std::span<const std::byte> bytes);
  SpooledBytes(std::size_t size, InFile in_file);
  /// Bytes that take no room, since `fill` makes them whenever they are read.
  using Fill = std::function<void(std::span<std::byte>)>;
  SpooledBytes(std::size_t size, Fill fill);

  [[nodiscard]] std::size_t size() const { return place_ ? place_->size : 0; }
  /// Throws IoError if the user's file has changed.
  void copy_to(std::span<std::byte> buffer) const;

 private:
  struct Place {
    std::size_t size = 0;
    std::vector<std::byte> in_memory;
    InFile in_file;
    Fill fill;
    std::uint64_t offset = 0;
    bool is_spilled = false;

    ~Place();
  };
  std::shared_ptr<const Place> place_;
};

/// Values in chunks, mostly one for each event. A chunk may be empty, standing for default values.
/// Copies share their chunks.
template <class T>
class Spooled {
 public:
  [[nodiscard]] std::size_t chunks() const { return chunks_.size(); }

  void store(std::size_t chunk, std::span<const T> values) {
    adopt(chunk, SpooledBytes(std::as_bytes(values)));
  }
  void adopt(std::size_t chunk, SpooledBytes bytes) {
    assert(bytes.size() % sizeof(T) == 0);
    if (chunk >= chunks_.size()) chunks_.resize(chunk + 1);
    chunks_[chunk] = std::move(bytes);
  }
  void store_all(std::span<const T> values) {
    for (std::size_t at = 0; at < values.size(); at += kChunkEvents) {
      store(chunks(), values.subspan(at, std::min(kChunkEvents, values.size() - at)));
    }
  }

  /// From chunk `first` on, shows the source's values through change(value), and stores nothing.
  template <class Change>
  void adopt_view(std::size_t first, const Spooled& source, Change change) {
    for (const SpooledBytes& bytes : source.chunks_) {
      adopt(first++, SpooledBytes(bytes.size(), [bytes, change](std::span<std::byte> buffer) {
              bytes.copy_to(buffer);
              T* const values = reinterpret_cast<T*>(buffer.data());
              std::transform(values, values + buffer.size() / sizeof(T), values, change);
            }));
    }
  }

  std::span<T> load(std::size_t chunk, std::vector<T>& buffer) const {
    if (chunk >= chunks_.size()) return {};
    const std::size_t count = chunks_[chunk].size() / sizeof(T);
    if (buffer.size() < count) buffer.resize(count);
    const std::span<T> values(buffer.data(), count);
    chunks_[chunk].copy_to(std::as_writable_bytes(values));
    return values;
  }
  template <class Array>
  [[nodiscard]] Array load_all() const {
    std::size_t size = 0;
    for (const SpooledBytes& chunk : chunks_) size += chunk.size();
    Array values(size / sizeof(T), T{});
    std::span<std::byte> rest = std::as_writable_bytes(std::span(values));
    for (const SpooledBytes& chunk : chunks_) {
      chunk.copy_to(rest.first(chunk.size()));
      rest = rest.subspan(chunk.size());
    }
    return values;
  }

 private:
  std::vector<SpooledBytes> chunks_;
};

}  // namespace poolbench
