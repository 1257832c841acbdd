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
  /// The copies, then the recording. A key below the recording's distinct pages is its page's id.
  Trace trace;
  std::uint64_t warmup = 0;
};

/// With enough copies to fill a pool of `frames`, within reason.
WarmedTrace with_prehistory(const Trace& trace, const TablesOfPages& owners, std::uint32_t frames);

}  // namespace poolbench
