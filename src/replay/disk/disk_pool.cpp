#include "replay/disk/disk_pool.hpp"

namespace poolbench {

void DiskPool::replay(const Batch& batch) {
  for (std::size_t at = 0; at < batch.size(); ++at) {
    const Request request = batch.request(at);
    const Action action = batch.kind(at).action();
    if (action == Action::kUnpin) {
      if (request.is_write) file_.modify(request.page, pool_->find(request.page));
      pool_->unpin(request.page, request.is_write, request.hint);
    } else if (action == Action::kDelete) {
      if (pool_->erase(request.page)) file_.discard_changes(request.page);
    } else {
      fetch(request, action == Action::kPin);
    }
  }
}

void DiskPool::fetch(const Request& request, bool stays_pinned) {
  const std::uint64_t reads = file_.reads();
  const std::uint64_t writes = file_.writes();
  std::byte* bytes = nullptr;
  const std::uint64_t latency = nanoseconds_of(
      [&] { bytes = stays_pinned ? pool_->fetch(request) : pool_->reference(request); });

  const bool was_read = file_.reads() != reads;
  Latencies& misses = file_.writes() == writes ? measured_.clean_misses : measured_.dirty_misses;
  (was_read ? misses : measured_.hits).add(latency);
  file_.verify(request.page, bytes, was_read);
  if (request.is_write) file_.modify(request.page, bytes);
  ++references_done_;
}

void DiskPool::flush_all() {
  pool_->flush_all();
  file_.verify_all_written();
}

void DiskPool::start_measuring() {
  measured_ = {};
  measured_.reads = file_.reads();
  measured_.writes = file_.writes();
}

DiskMeasurement DiskPool::measurement() const {
  DiskMeasurement result = measured_;
  result.is_direct = file_.is_direct();
  result.is_memory_backed = file_.is_memory_backed();
  result.reads = file_.reads() - measured_.reads;
  result.writes = file_.writes() - measured_.writes;
  return result;
}

}  // namespace poolbench
