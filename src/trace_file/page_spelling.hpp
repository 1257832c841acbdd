// Tells from a file's first pages, as they are written, what sort of thing they are.
#pragma once

#include "base/words.hpp"

namespace poolbench {

/// Long keys, of which some may happen to be all digits.
bool are_hashes(const Words& pages);
bool are_mostly_names(const Words& pages);

/// Byte addresses in hex. Unlike hashes they crowd together, which may be asked for as proof.
bool are_addresses(const Words& pages, bool must_crowd);

/// The same in decimal, where only their alignment tells them from pages.
bool are_decimal_addresses(const Words& pages);

}  // namespace poolbench
