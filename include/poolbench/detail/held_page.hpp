#pragma once

#include <cstddef>
#include <cstdint>

#include "poolbench/types.hpp"

namespace poolbench::detail {

class Lane;
class SharedCore;

/// A page that is pinned and latched, and what is needed to let it go.
struct HeldPage {
  std::byte* bytes = nullptr;
  Lane* lane = nullptr;  ///< the lane that knows of the pin; null if the ledger was told at once
  PageId page = kNoPage;
  FrameId frame = kNoFrame;
  std::uint8_t lane_slot = 0;
  bool is_write = false;
  Hint hint = Hint::kLove;
  bool was_read = false;    ///< this fetch read the page from storage
  bool wrote_back = false;  ///< this fetch wrote a victim, or waited while one was written
};

}  // namespace poolbench::detail
