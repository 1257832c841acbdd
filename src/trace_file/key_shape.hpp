// Files of bare binary keys have no mark, so only their bytes can hint at how to read them.
#pragma once

#include <cstddef>
#include <optional>

#include "trace_file/probe.hpp"

namespace poolbench {

struct KeyShape {
  /// In bytes. 4 or 8 for keys; more for records that hold other fields too; 0 for noise.
  std::size_t width = 0;
  std::optional<bool> is_big_endian{};  ///< empty where the bytes do not tell
};

KeyShape key_shape_of(const Probe& probe);

}  // namespace poolbench
