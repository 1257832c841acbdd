#pragma once

#include <atomic>
#include <cstdlib>
#include <memory>
#include <new>
#include <vector>

#include "poolbench/types.hpp"

namespace poolbench::detail {

/// From page to frame. Any thread may look, and must then check the frame's word, since the answer
/// may be stale. Changes are made under the policy's latch.
class FrameDirectory {
 public:
  [[nodiscard]] FrameId find(PageId page) const {
    std::uint32_t* leaf = leaf_of(page).load(std::memory_order_acquire);
    if (leaf == nullptr) return kNoFrame;
    return FrameId{entry_of(page, leaf).load(std::memory_order_relaxed) - 1};
  }

  /// Allocates the page's entry, so that set() cannot fail.
  void reserve(PageId page) {
    if (leaf_of(page).load(std::memory_order_relaxed) != nullptr) return;
    leaf_of(page).store(zeros<std::uint32_t>(kLeafPages), std::memory_order_release);
  }

  /// kNoFrame takes the page out.
  void set(PageId page, FrameId frame) {
    entry_of(page, leaf_of(page).load(std::memory_order_relaxed))
        .store(index(frame) + 1, std::memory_order_relaxed);
  }

 private:
  // Leaves never move, so the pages can grow while threads look. An entry is its frame plus 1, so
  // that memory which was never touched means "absent".
  static constexpr std::uint32_t kLeafPages = 1U << 18U;

  template <class T>
  T* zeros(std::size_t count) {
    void* memory = owned_.emplace_back(std::calloc(count, sizeof(T)), std::free).get();
    if (memory == nullptr) throw std::bad_alloc();
    return static_cast<T*>(memory);
  }
  [[nodiscard]] std::atomic_ref<std::uint32_t*> leaf_of(PageId page) const {
    return std::atomic_ref(leaves_[index(page) / kLeafPages]);
  }
  static std::atomic_ref<std::uint32_t> entry_of(PageId page, std::uint32_t* leaf) {
    return std::atomic_ref(leaf[index(page) % kLeafPages]);
  }

  std::vector<std::unique_ptr<void, void (*)(void*)>> owned_;
  std::uint32_t** leaves_ = zeros<std::uint32_t*>(UINT32_MAX / kLeafPages + 1);
};

}  // namespace poolbench::detail
