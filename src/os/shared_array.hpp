#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>

namespace poolbench {

/// Plain values, all zero at first, that forked processes share with their parent.
template <class T>
class SharedArray {
 public:
  explicit SharedArray(std::size_t size)
      : size_(size),
        memory_(mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)) {
    if (memory_ == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
  }
  SharedArray(const SharedArray&) = delete;
  SharedArray& operator=(const SharedArray&) = delete;
  ~SharedArray() { munmap(memory_, bytes()); }

  [[nodiscard]] std::size_t size() const { return size_; }
  T& operator[](std::size_t at) const { return static_cast<T*>(memory_)[at]; }

 private:
  [[nodiscard]] std::size_t bytes() const { return size_ * sizeof(T); }

  std::size_t size_;
  void* memory_;
};

}  // namespace poolbench
