// A checksum shows only that a file is as it was written. A replay uses ids as indexes, so the
// audit checks all that TraceBuilder would have ensured. It throws InputError with the cause alone.
#pragma once

#include "trace/trace.hpp"

namespace poolbench {

class EventAudit {
 public:
  explicit EventAudit(std::uint32_t pages) : pages_(pages) {}

  void check(const Batch& chunk, unsigned kind_bits);
  void finish() const;

 private:
  void check_with_care(const Batch& chunk);
  void follow_pins(PageId page, Action action);

  std::uint32_t pages_;
  std::uint64_t pages_seen_ = 0;
  std::vector<std::uint32_t> pins_;  // of each page; empty until the first pin, unpin or delete
};

/// Checks that no two pages share a key, and that each key has its name.
void audit_keys(const SpooledKeys& keys);

/// How many pages there are after these ids, if there were `seen` before. Empty unless each is a
/// known page or the next new one.
std::optional<std::uint64_t> pages_seen_after(std::span<const PageId> pages, std::uint64_t seen,
                                              bool is_portable = false);

}  // namespace poolbench
