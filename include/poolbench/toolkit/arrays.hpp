// Flat arrays indexed by frame or page.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>
#include <vector>

#include "poolbench/replacer.hpp"

namespace poolbench {

/// Puts large arrays on huge pages, where random access misses the TLB far less.
template <class T>
struct HugePageAllocator {
  using value_type = T;
  static constexpr std::size_t kHugePage = std::size_t{2} << 20;

  HugePageAllocator() = default;
  template <class Other>
  explicit HugePageAllocator(const HugePageAllocator<Other>& /*other*/) {}

  // Out of line, or every constructor and destructor of every policy would have copies.
  [[gnu::noinline]] static T* allocate(std::size_t count) {
    if (is_small(count)) return static_cast<T*>(::operator new(count * sizeof(T), kCacheLine));
    // Linux before 6.7 does not align a mapping, so the ends may stay on small pages.
    void* memory =
        mmap(nullptr, mapped(count), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
    madvise(memory, mapped(count), MADV_HUGEPAGE);     // a failure costs only speed
    return static_cast<T*>(memory);
  }

  [[gnu::noinline]] static void deallocate(T* memory, std::size_t count) {
    if (is_small(count)) {
      ::operator delete(memory, kCacheLine);
    } else {
      munmap(memory, mapped(count));
    }
  }

  bool operator==(const HugePageAllocator&) const = default;

 private:
  static constexpr std::align_val_t kCacheLine{64};
  static bool is_small(std::size_t count) { return count * sizeof(T) < kHugePage / 4; }
  static std::size_t mapped(std::size_t count) {
    return (count * sizeof(T) + kHugePage - 1) / kHugePage * kHugePage;
  }
};

template <class T>
using FlatArray = std::vector<T, HugePageAllocator<T>>;

/// `at` may lie past the end, where a prefetch is harmless but pointer arithmetic is undefined.
template <class T>
void prefetch_element(const T* first, std::size_t at) {
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(first) + at * sizeof(T);
  __builtin_prefetch(reinterpret_cast<const void*>(address));  // NOLINT(performance-no-int-to-ptr)
  asm volatile("");  // GCC drops the calls to a function that does nothing but prefetch
}

template <class T>
void prefetch_element(const FlatArray<T>& array, std::size_t at) {
  prefetch_element(array.data(), at);
}

/// A value for each frame. Use std::uint8_t for flags.
template <class T>
class FrameArray {
 public:
  explicit FrameArray(std::size_t frames, const T& initial = T{}) : values_(frames, initial) {}
  explicit FrameArray(const Setup& setup) : FrameArray(setup.frames.size()) {}

  T& operator[](FrameId frame) { return values_[index(frame)]; }
  const T& operator[](FrameId frame) const { return values_[index(frame)]; }
  void prefetch(FrameId frame) const { prefetch_element(values_, index(frame)); }

 private:
  FlatArray<T> values_;
};

/// A value for each page. Page ids are dense, so this is an array that grows when written.
template <class T>
class PageArray {
 public:
  explicit PageArray(std::size_t expected_pages, const T& absent = T{})
      : values_(expected_pages, absent), absent_(absent) {}
  explicit PageArray(const Setup& setup) : PageArray(setup.expected_pages) {}

  [[nodiscard]] T get(PageId page) const {
    if (index(page) >= values_.size()) [[unlikely]] {
      return absent_;
    }
    return values_[index(page)];
  }
  T& operator[](PageId page) {
    if (index(page) >= values_.size()) [[unlikely]] {
      grow_past(page);
    }
    return values_[index(page)];
  }
  void reset() { std::fill(values_.begin(), values_.end(), absent_); }
  void prefetch(PageId page) const { prefetch_element(values_, index(page)); }

 private:
  [[gnu::noinline]] void grow_past(PageId page) {
    values_.resize(std::max(values_.size() * 2, std::size_t{index(page)} + 1), absent_);
  }

  FlatArray<T> values_;
  T absent_;
};

}  // namespace poolbench
