#include "os/heap.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

namespace poolbench {

void put_heap_on_huge_pages() {
#ifdef __GLIBC__
  constexpr int kBytes = 12 << 20;
  // So that a block of that size grows the heap, and leaves it grown when it is freed.
  if (mallopt(M_MMAP_THRESHOLD, 2 * kBytes) == 0) return;
  mallopt(M_TRIM_THRESHOLD, 2 * kBytes);
  if (void* const block = std::aligned_alloc(getpagesize(), kBytes)) {
    madvise(block, kBytes, MADV_HUGEPAGE);
    std::free(block);
  }
  // Larger blocks get mappings of their own, which go back to the system at once.
  mallopt(M_MMAP_THRESHOLD, kBytes / 3);
#endif
}

}  // namespace poolbench
