// A warm server's pool was filled by references that the recording did not see. They were probably
// like those that it did see, so copies of the recording stand in for them.
//
// A plain copy would flatter a large pool, by loading just the rare pages that are about to be
// used. So in each copy a rare page is itself only with the chance that it would have come up again
// (Good and Turing's estimate), and is otherwise one of a few pages that the recording never saw.
#pragma once

#include "trace/tables_of_pages.hpp"

namespace poolbench {

struct WarmedTrace {
  /// The copies, then the recording, whose pages keep their ids. It has no keys, and takes no room
  /// in the spool: the copies are made as they are read.
  Trace trace;
  std::uint64_t warmup = 0;
};

/// With enough copies to fill a pool of `frames`, within reason.
WarmedTrace with_prehistory(const Trace& trace, const TablesOfPages& owners, std::uint32_t frames);

/// How many more pages the workload would use if it went on, at least: Chao's estimate, from the
/// pages that were visited once and twice.
double unseen_pages(const Trace& trace);

}  // namespace poolbench
