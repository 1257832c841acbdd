#pragma once

#include <algorithm>
#include <cstdint>

#include "sources/toolkit/format.hpp"

namespace poolbench {

/// For formats whose records are objects of any size, and count as one page each.
class ObjectSizes {
 public:
  ObjectSizes(Input& input, const TraceBuilder& trace) : input_(input), trace_(trace) {}

  /// Tells the report of a record that is larger than a page.
  void note(std::uint64_t size) {
    if (size <= trace_.page_size()) return;
    ++input_.report().large_records;
    input_.report().largest_record = std::max(input_.report().largest_record, size);
  }

  /// Finds out whether a binary file gives sizes at all. `size_at` is their offset in each record.
  void look_ahead(std::size_t record_bytes, std::size_t size_at) {
    const std::string bytes = probe_bytes(input_).bytes;
    for (std::size_t at = 0; at + record_bytes <= bytes.size(); at += record_bytes) {
      has_sizes_ = has_sizes_ || little_endian<std::uint32_t>(&bytes[at + size_at]) != 0;
    }
  }

  /// libCacheSim skips a request of no bytes, and so do we, unless the file gives no sizes at all.
  bool keeps(std::uint64_t size) {
    note(size);
    if (size != 0 || !has_sizes_) return true;
    input_.skip("zero-length request");
    return false;
  }

 private:
  Input& input_;
  const TraceBuilder& trace_;
  bool has_sizes_ = false;
};

}  // namespace poolbench
