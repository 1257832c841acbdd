#pragma once

#include "input/byte_source.hpp"

namespace poolbench {

/// The same bytes, which another core produces once there prove to be many. An error comes when the
/// reader gets to its place. Not for a pipe, on which that thread could wait for ever.
ByteBuffer read_ahead(ByteBuffer bytes);

}  // namespace poolbench
