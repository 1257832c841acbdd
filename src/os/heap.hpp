#pragma once

namespace poolbench {

/// Puts the start of the main thread's heap on huge pages, since a short run would spend a tenth of
/// its time in page faults. Only with glibc's allocator; a failure costs only speed.
void put_heap_on_huge_pages();

}  // namespace poolbench
